using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Terms;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Files;

/// <summary>Realised over forecast risk of four optimised portfolios of real stocks, by risk model and start.</summary>
internal static class CalibrationSuite
{
    private const string NoSignal =
        "alpha=off lambda=0.01 turnover_penalty=0.005 min_tracking_error=off min_active_share=off min_names=off";

    private static readonly (string Name, string Settings)[] Mandates =
    [
        ("paper", ""),
        ("low-risk", "lambda=0.05 turnover_penalty=0.0005 min_tracking_error=off"),
        ("tracker", $"{NoSignal} max_names=100"),
        ("least-variance", $"{NoSignal} benchmark=cash max_names=60 max_tracking_error=off max_sector_active=off max_size_active=off "
            + "max_beta_active=off"),
    ];

    private static readonly DateOnly[] Starts = [new(2007, 1, 3), new(2007, 1, 19), new(2007, 7, 2), new(2009, 1, 7), new(2011, 1, 5)];

    public static void Run()
    {
        Measure.Header(["Start", "Risk model", .. Mandates.Select(mandate => mandate.Name), "Mean distance from 1"]);
        foreach (var start in Starts)
        {
            foreach (var risk in new[] { RiskEstimator.Pca, RiskEstimator.Fundamental })
            {
                var market =
                    Preparer.Prepare(SharedData.RecipeOfRealPrices(start) with { Risk = risk }, ReadingOptions.Default, new Findings());
                var results = Array.ConvertAll(Mandates, mandate => Backtested(market, mandate.Settings));
                var cells = results.Select(result => $"{result.Ratio:F2} ({result.Realised:P2})");
                var miss = results.Average(result => Math.Abs(result.Ratio - 1));
                Measure.Row([Text.Of(start), Choices.NameOf(risk), .. cells, $"{miss:F3}"]);
            }
        }
    }

    private static (double Ratio, double? Realised) Backtested(Market market, string mandate)
    {
        var given = mandate.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('='));
        var settings = new StrategySettings { Iterations = 30, PeriodsPerYear = 13 }
            .Apply(given.ToDictionary(pair => pair[0], pair => pair[1]));
        var periods = new Backtest(market, settings, seed: 1, Holdings.Cash).Run(new Rebalancer()).ToList();
        return (RiskRatio.Of(periods, settings)!.Value, BacktestSummary.Of(periods, settings).Gross.TrackingError);
    }
}
