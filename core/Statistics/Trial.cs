using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>One configuration as the tests of luck see it: by what one seed earns, since no fund earns the mean of many.</summary>
/// <param name="configuration">Its number in the sweep.</param>
/// <param name="rankBy">What makes one better than another.</param>
internal sealed class Trial(int configuration, RankBy rankBy)
{
    private (double Statistic, double Ratio, double Skewness, double Kurtosis) _sums;
    private (int All, int Varying) _seeds;
    private int _periods;

    public int Configuration => configuration;

    public bool HasFailures { get; set; }

    /// <summary>Net returns less the benchmark's.</summary>
    public SeedSeries Active { get; } = new();

    /// <summary>Series whose means order as the ranking's metric does.</summary>
    public SeedSeries Merit => field ??= rankBy == RankBy.NetExcessReturn ? Active : new();

    /// <summary>The mean of its seeds' own t statistics. Survivors alone are no evidence of skill.</summary>
    public double Statistic => Math.Min(_sums.Statistic / _seeds.All, HasFailures ? 0 : double.PositiveInfinity);

    /// <summary>The mean of its seeds' own moments; null when no seed has them.</summary>
    public SharpeEvidence? Sharpe => _seeds.Varying is > 0 and var seeds
        ? new(_sums.Ratio / seeds, _periods, _sums.Skewness / seeds, _sums.Kurtosis / seeds)
        : null;

    /// <param name="net">One seed's returns.</param>
    public void AddSeed(ReturnSeries net)
    {
        var active = net.Active();
        var sharpe = SharpeEvidence.Of(active);
        _sums.Statistic += Stepdown.Statistic(active);
        _sums.Ratio += sharpe?.Ratio ?? 0;
        _sums.Skewness += sharpe?.Skewness ?? 0;
        _sums.Kurtosis += sharpe?.Kurtosis ?? 0;
        (_seeds, _periods) = ((_seeds.All + 1, _seeds.Varying + (sharpe is null ? 0 : 1)), net.Count);
        Active.Add(active);
        if (rankBy != RankBy.NetExcessReturn)
        {
            var gains = rankBy == RankBy.NetSharpe ? net.OverRiskFree() : active;
            var spread = Sample.StandardDeviation(gains);
            Merit.Add(Array.ConvertAll(gains, gain => spread > Performance.NoSpread ? gain / spread : 0));
        }
    }
}
