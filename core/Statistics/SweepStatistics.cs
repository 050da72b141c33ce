using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>Following each year's leader, beside the sweep's winner over the same periods.</summary>
internal sealed record WalkForwardResult(int FirstPeriod, int Switches, int[] Followed, double[] Returns, double? ExcessReturn, double? HindsightExcessReturn);

/// <summary>Whether a sweep's winner is more than luck.</summary>
/// <param name="Trials">N: configurations, not scenarios.</param>
/// <param name="Sharpe">The winner's, of its net returns less the benchmark's.</param>
/// <param name="LuckySharpe">What the best of so many trials would reach with no skill, per period.</param>
/// <param name="Probabilistic">The winner's probabilistic Sharpe ratio, against 0.</param>
/// <param name="Deflated">The same against the lucky one.</param>
/// <param name="Overfitting">The probability of backtest overfitting.</param>
/// <param name="Blocks">How many blocks of time that used.</param>
/// <param name="WalkForward">Null for a year or less, or one configuration.</param>
internal sealed record Evidence(
    int Trials, SharpeEvidence? Sharpe, double LuckySharpe, double? Probabilistic, double? Deflated, double? Overfitting, int? Blocks, WalkForwardResult? WalkForward)
{
    /// <summary>Null for too few periods.</summary>
    public LuckTest? Luck { get; init; }

    public bool IsSignificant => Luck?.PValue < Estimate.Significance;
}

/// <summary>Takes a sweep's configurations one at a time, and weighs the winner against all that were tried.</summary>
/// <param name="periods">How many are judged.</param>
/// <param name="yearLength">The periods in a year.</param>
internal sealed class SweepStatistics(int periods, double yearLength)
{
    private readonly BacktestOverfitting? _overfitting = BacktestOverfitting.For(periods);
    private readonly WalkForward _walk = new(periods, yearLength);
    private readonly List<Trial> _trials = [];

    public IReadOnlyList<Trial> Trials => _trials;

    public void Add(ConfigurationSeries series, Trial trial)
    {
        _trials.Add(trial);
        _overfitting?.Add(series.Active);
        _walk.Add(series);
    }

    public async Task<Evidence> Conclude(
        ConfigurationSeries best, int trials, double periodsPerYear, Func<int, int, int, Task<double>> switchCost)
    {
        var sharpe = _trials.Find(trial => trial.Configuration == best.Configuration)!.Sharpe;
        var spread = _trials.Count > 1 ? Sample.StandardDeviation([.. _trials.Select(trial => trial.Sharpe?.Ratio ?? 0)]) : 0;
        var (probability, walk) =
            (_overfitting?.Probability(), _trials.Count > 1 && _walk.Choices.Count > 0 ? await Walk(best, periodsPerYear, switchCost) : null);
        return new Evidence(
            trials, sharpe, SharpeEvidence.ExpectedMaximum(trials, spread * spread), sharpe?.Probabilistic(), sharpe?.Deflated(trials, spread * spread),
            probability, probability is null ? null : _overfitting!.Blocks, walk)
        {
            Luck = LuckTest.Of(_trials, best.Net.Length),
        };
    }

    private async Task<WalkForwardResult> Walk(ConfigurationSeries best, double periodsPerYear, Func<int, int, int, Task<double>> switchCost)
    {
        var (first, returns) = (_walk.Choices[0].Period, await _walk.Returns(switchCost));
        int[] followed = [.. _walk.Choices.Select(choice => choice.Series.Configuration)];
        var switches = followed.Zip(followed.Skip(1)).Count(pair => pair.First != pair.Second);
        return new WalkForwardResult(first, switches, followed, returns, Excess(returns, _walk.Benchmark()), Excess(best.Net[first..], best.Benchmark[first..]));

        double? Excess(double[] own, double[] benchmark) => Performance.Of(ReturnSeries.Against(own, benchmark), periodsPerYear).ExcessReturn;
    }
}
