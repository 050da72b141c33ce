using Portfolio.Core.Analysis;
using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Verdicts;

/// <summary>A closer look at the best configuration, over its judged periods.</summary>
internal sealed record Winner
{
    /// <summary>Weights are most of what is read, and more seeds would change little.</summary>
    private const int SeedsWithWeights = 10;

    public required StrategySettings Settings { get; init; }

    /// <summary>Null without a hold-out.</summary>
    public required HeldOut? HeldOut { get; init; }

    public required List<SignalDecay> Signals { get; init; }

    /// <summary>Means over the periods, times the periods in a year.</summary>
    public required List<Contribution> Attribution { get; init; }

    /// <summary>The root of the mean forecast variance, as a mean over seeds.</summary>
    public required double ForecastTrackingError { get; init; }

    /// <summary>Before costs, which the forecast leaves out. Null for one period.</summary>
    public required double? RealisedTrackingError { get; init; }

    public static async Task<Winner> Read(IStudySource source, SeedCollector seeds)
    {
        var settings = seeds.Settings;
        var market = await source.Market(settings.Data);
        var scenarios = await source.Read(seeds.CompletedScenarios.Take(SeedsWithWeights), withWeights: true).ToListAsync();
        var periods = Array.ConvertAll(scenarios[0].JudgedNumbers, number => scenarios[0].Window.First + number);
        var attribution = new Attribution(market, source.Outline.FactorNames(settings.Data));
        var realised = seeds.TrackingErrors.Average(seed => seed.Realised);
        return new Winner
        {
            Settings = settings,
            HeldOut = seeds.HeldOut,
            Signals = SignalDecay.Of(market, settings, periods),
            Attribution = YearlyMeans(scenarios, (period, result) => attribution.Of(period, result, settings)),
            ForecastTrackingError = seeds.TrackingErrors.Average(seed => seed.Forecast),
            RealisedTrackingError = double.IsNaN(realised) ? null : realised,
        };
    }

    private static List<Contribution> YearlyMeans(List<ScenarioResult> scenarios, Func<int, PeriodResult, List<Contribution>> partsOf)
    {
        var (sums, count) = (new Dictionary<Contribution, double>(), 0);
        foreach (var scenario in scenarios)
        {
            foreach (var number in scenario.JudgedNumbers)
            {
                count++;
                foreach (var part in partsOf(scenario.Window.First + number, scenario.Periods[number]))
                {
                    var key = part with { Value = 0 };
                    sums[key] = sums.GetValueOrDefault(key) + part.Value;
                }
            }
        }

        var periodsPerYear = scenarios[0].Settings.PeriodsPerYear!.Value;
        return [.. sums.Select(sum => sum.Key with { Value = sum.Value / count * periodsPerYear })];
    }
}
