using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Risk;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>A generated market of 1,000 assets with many factors and industry limits, and with impact.</summary>
internal static class WideSuite
{
    private const int Periods = 13;
    private const double StyleVolatility = 0.015;

    private static readonly StrategySettings WithImpact = SettingText.Given("periods_per_year=13 impact=0.5 fund_size=1e8");
    private static readonly StrategySettings WithFloor = WithImpact.Set("max_active.industry=0.02");

    // On this market the default floor is not convex, and its search would hide the cost of width.
    private static readonly StrategySettings Settings = WithFloor.Set("min_tracking_error=off");

    public static void Run()
    {
        (int Factors, int Industries)[] shapes = [(12, 7), (120, 7), (12, 70), (100, 70)];
        var (markets, rebalancer) = (Array.ConvertAll(shapes, shape => Generate(shape.Factors, shape.Industries)), new Rebalancer());
        Measure.WarmUp(() => Array.ForEach(markets, market => Proven(market)));
        var seconds = Measure.InTurn(7, Array.ConvertAll(markets, market => (Func<double>)(() => Measure.Seconds(() => Proven(market)))));
        Measure.Header("Factors", "Industries", "ms a rebalance", "Against the first", "Optimal");
        foreach (var (i, (factors, industries)) in shapes.Index())
        {
            Measure.Row($"{factors}", $"{industries}", $"{1e3 * seconds.Median(i) / Periods:F1}", $"{seconds.Ratio(i, 0):F1}×", $"{Proven(markets[i])} of {Periods}");
        }

        var provenAtFloor = 0;
        var atFloor = Measure.Seconds(() => provenAtFloor = Proven(markets[^1], WithFloor));
        Measure.Row("The last", "with the default floor", $"{1e3 * atFloor / Periods:F1}", $"{atFloor / seconds.Median(0):F1}×", $"{provenAtFloor} of {Periods}");

        int Proven(Market market, StrategySettings? settings = null) =>
            new Backtest(market, settings ?? Settings, seed: 1, Holdings.Cash).Run(rebalancer).Count(period => period.Status == Core.RebalanceStatus.Optimal);
    }

    /// <summary>Every fourth period, from what the one before has left.</summary>
    public static void RunAgainstScip()
    {
        var backtest = new Backtest(Generate(factors: 100, industries: 70), Settings, seed: 1, Holdings.Cash);
        var periods = backtest.Run(new Rebalancer()).ToList();
        ScipSuite.ReportSpeed(
            from period in Enumerable.Range(1, Periods - 1)
            where period % 4 == 0
            select ("wide", backtest.ProblemOf(backtest.After(period - 1, periods[period - 1]))));
    }

    private static Market Generate(int factors, int industries)
    {
        var market = MarketGenerator.Generate(new MarketRecipe(Assets: 1000, Periods)).For(WithImpact);
        return market with { Sections = Array.ConvertAll(market.Sections, section => Widened(section, factors, industries)) };
    }

    // Each firm keeps its industry and its further exposures from date to date.
    private static CrossSection Widened(CrossSection section, int factors, int industries)
    {
        var (split, loadings) = (section.Risk.Split, new Matrix(factors, section.Count));
        foreach (var (position, firm) in section.Assets.Index())
        {
            var random = new SeededRandom(firm, RandomPurpose.GeneratedFactors);
            for (var factor = 0; factor < factors; factor++)
            {
                loadings[factor, position] = factor < split.Factors.Rows ? split.Factors[factor, position] : StyleVolatility * random.NextNormal();
            }
        }

        var industry = new Column(null, Grouping.Of(Array.ConvertAll(section.Assets, firm => $"{firm % industries}")));
        return section.WithRisk(new FactorRisk(loadings, split.Diagonal)).With(new Dictionary<string, Column>(section.Further) { ["industry"] = industry });
    }
}
