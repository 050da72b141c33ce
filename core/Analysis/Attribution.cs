using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Analysis;

/// <summary>A part of an active return.</summary>
/// <param name="Split">sector or factor. The parts of each add up to the net return less the benchmark's.</param>
/// <param name="Kind">allocation, selection, factor, specific, cash or costs.</param>
/// <param name="Name">Of the sector or the factor; otherwise empty.</param>
/// <param name="Value">As a share of the fund.</param>
internal readonly record struct Contribution(string Split, string Kind, string Name, double Value);

/// <summary>Where a period's active return came from. docs/attribution.md has the formulas.</summary>
/// <param name="market">The data.</param>
/// <param name="factorNames">In the order of its factors. Those that it lacks are numbered.</param>
internal sealed class Attribution(Market market, IReadOnlyList<string> factorNames)
{
    private const string BySector = "sector";
    private const string ByFactor = "factor";

    private readonly FactorReturns?[] _factorReturns = new FactorReturns?[market.PeriodCount];

    /// <summary>w − b, by position in the date's universe.</summary>
    public static double[] ActiveWeights(CrossSection section, Holdings portfolio)
    {
        var active = new double[section.Width];
        Kernels.AddScaled(active, -1, section.Benchmark);
        foreach (var (asset, weight) in portfolio.Assets.Zip(portfolio.Weights))
        {
            active[section.PositionOf(asset)] += weight;
        }

        return active;
    }

    /// <param name="period">As the market numbers it.</param>
    /// <param name="result">With its portfolio.</param>
    /// <param name="settings">Its configuration.</param>
    public List<Contribution> Of(int period, PeriodResult result, StrategySettings settings)
    {
        var section = market.Sections[period];
        var withBenchmark = Benchmark.Applied(new DatedColumns(section, settings));
        var (active, returns) = (ActiveWeights(withBenchmark, result.Portfolio!), new double[section.Width]);
        market.Returns[period].CopyTo(returns, 0);
        returns.AsSpan().Replace(double.NaN, 0);
        var onCash = (result.Cash - (Benchmark.IsCash(settings) ? 1 : 0)) * RiskFreeRate.Earned(section, settings);
        var costs = result.NetReturn - result.GrossReturn;
        return
        [
            .. Sectors(section, withBenchmark.Benchmark, active, returns, result.BenchmarkReturn),
            new(BySector, "cash", "", onCash + (result.BenchmarkReturn * active.Sum())),
            new(BySector, "costs", "", costs),
            .. Factors(period, active, returns),
            new(ByFactor, "cash", "", onCash),
            new(ByFactor, "costs", "", costs),
        ];
    }

    // Brinson and Fachler's, with the interaction in selection.
    private static IEnumerable<Contribution> Sectors(
        CrossSection section, double[] benchmark, double[] active, double[] returns, double whole)
    {
        var sums =
            new (double Weight, double Earned, double Active, double ActiveEarned, double Plain, int Count)[section.Sectors.Names.Length];
        for (var asset = 0; asset < section.Count; asset++)
        {
            ref var sum = ref sums[section.Sectors.GroupOf[asset]];
            (sum.Weight, sum.Earned) = (sum.Weight + benchmark[asset], sum.Earned + (benchmark[asset] * returns[asset]));
            (sum.Active, sum.ActiveEarned) = (sum.Active + active[asset], sum.ActiveEarned + (active[asset] * returns[asset]));
            (sum.Plain, sum.Count) = (sum.Plain + returns[asset], sum.Count + 1);
        }

        foreach (var (name, sum) in section.Sectors.Names.Zip(sums).Where(sector => sector.Second.Count > 0))
        {
            var earned = sum.Weight > 0 ? sum.Earned / sum.Weight : sum.Plain / sum.Count;
            yield return new(BySector, "allocation", name, sum.Active * (earned - whole));
            yield return new(BySector, "selection", name, sum.ActiveEarned - (sum.Active * earned));
        }
    }

    private IEnumerable<Contribution> Factors(int period, double[] active, double[] returns)
    {
        var section = market.Sections[period];
        var (exposures, earned) = _factorReturns[period] ??= FactorReturns.Of(section, market.Returns[period]);
        var specific = Kernels.Dot(active, returns);
        for (var factor = 0; factor < earned.Length; factor++)
        {
            var name = section.Risk is FullRisk ? "market" : factorNames.ElementAtOrDefault(factor) ?? $"factor {factor + 1}";
            var part = Kernels.Dot(active, exposures[factor]) * earned[factor];
            specific -= part;
            yield return new(ByFactor, "factor", name, part);
        }

        yield return new(ByFactor, "specific", "", specific);
    }
}
