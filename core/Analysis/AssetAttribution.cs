using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Analysis;

/// <summary>What one asset added to the active return.</summary>
/// <param name="Asset">Its id.</param>
/// <param name="Value">The mean of a × (r − B), times the periods in a year.</param>
/// <param name="ActiveWeight">The mean of a, its weight less the benchmark's.</param>
internal sealed record AssetContribution(string Asset, double Value, double ActiveWeight);

/// <summary>Splits the active return by asset. The parts add up to the sectors' allocation and selection.</summary>
internal sealed class AssetAttribution(Market market, StrategySettings settings)
{
    private readonly (double Earned, double Weight)[] _sums = new (double, double)[market.AssetIds.Length];
    private int _periods;

    /// <param name="period">As the market numbers it.</param>
    /// <param name="result">With its portfolio.</param>
    public void Add(int period, PeriodResult result)
    {
        var section = market.Sections[period];
        var active = Attribution.ActiveWeights(Benchmark.Applied(new DatedColumns(section, settings)), result.Portfolio!);
        for (var position = 0; position < section.Count; position++)
        {
            var earned = double.IsNaN(market.Returns[period][position]) ? 0 : market.Returns[period][position];
            _sums[section.Assets[position]].Earned += active[position] * (earned - result.BenchmarkReturn);
            _sums[section.Assets[position]].Weight += active[position];
        }

        _periods++;
    }

    /// <summary>Of every asset that added or took anything, from the greatest gain to the greatest loss.</summary>
    public List<AssetContribution> Contributions() =>
    [
        .. market.AssetIds
            .Zip(_sums, (id, sum) =>
                new AssetContribution(id, sum.Earned / _periods * settings.PeriodsPerYear!.Value, sum.Weight / _periods))
            .Where(asset => asset.Value != 0)
            .OrderByDescending(asset => asset.Value),
    ];
}
