using Portfolio.Core.Analysis;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Verdicts;

/// <summary>A closer look at the best configuration, over its judged periods.</summary>
internal sealed record Winner
{
    /// <summary>Weights are most of what is read, and more seeds would change little.</summary>
    private const int SeedsWithWeights = 10;

    public required StrategySettings Settings { get; init; }

    /// <summary>Of its held-out periods; null with too few.</summary>
    public required double? HeldOutPValue { get; init; }

    /// <summary>Over all its completed seeds.</summary>
    public required List<BrokenLimit> BrokenLimits { get; init; }

    /// <summary>How many of their periods after the judged ones were relaxed or held.</summary>
    public required int LaterFallbacks { get; init; }

    public required List<BrokenLimit> LaterBrokenLimits { get; init; }

    /// <summary>The mean of Σw.</summary>
    public required double Invested { get; init; }

    /// <summary>Over its whole backtest.</summary>
    public required PositionHistory Positions { get; init; }

    public required List<AssetContribution> Assets { get; init; }

    public required List<SignalDecay> Signals { get; init; }

    /// <summary>Means over the periods, times the periods in a year.</summary>
    public required List<Contribution> Attribution { get; init; }

    /// <summary>The root of the mean forecast variance, as a mean over seeds.</summary>
    public required double ForecastTrackingError { get; init; }

    /// <summary>Before costs, which the forecast leaves out. Null for one period.</summary>
    public required double? RealisedTrackingError { get; init; }

    /// <summary>The trading_cost at which its excess return is 0; null if there is none.</summary>
    public required double? BreakEvenCost { get; init; }

    /// <summary>The first of its signals that is too good to be true, if any is.</summary>
    public SignalDecay? SuspectSignal => Signals.Find(signal => signal.LookAhead is not null);

    /// <summary>The same, of the periods after the judged ones.</summary>
    public required SignalDecay? LaterSuspectSignal { get; init; }

    public static async Task<Winner> Read(IStudySource source, SeedCollector seeds)
    {
        var settings = seeds.Settings;
        var market = await source.Market(settings.Data);
        var scenarios = await source.Read(seeds.CompletedScenarios.Take(SeedsWithWeights), withWeights: true).ToListAsync();
        var judged = scenarios
            .SelectMany(scenario => scenario.JudgedNumbers.Select(number => scenario.Window.First + number).Zip(scenario.JudgedPeriods!))
            .ToList();
        int[] periods = [.. judged.Select(period => period.First).Distinct().Order()];
        var onTheSameDates = scenarios.FindAll(scenario => scenario.Window == scenarios[0].Window);
        var attribution = new Attribution(market, source.Outline.FactorNames(settings.Data));
        var byAsset = new AssetAttribution(market, settings);
        var sums = new Dictionary<Contribution, double>();
        foreach (var (period, result) in judged)
        {
            byAsset.Add(period, result);
            foreach (var part in attribution.Of(period, result, settings))
            {
                var key = part with { Value = 0 };
                sums[key] = sums.GetValueOrDefault(key) + part.Value;
            }
        }

        var later = Enumerable.Range(scenarios[0].Window.First, scenarios[0].Periods.Count)
            .Where(period => period > periods[^1] && seeds.HeldOut is not null);
        var realised = seeds.TrackingErrors.Average(seed => seed.Realised);
        return new Winner
        {
            Settings = settings,
            HeldOutPValue = seeds.HeldOut?.PValue(),
            BrokenLimits = new BreachTally().Add(seeds.FallbackNotes).Limits,
            LaterFallbacks = seeds.LaterFallbackNotes.Count,
            LaterBrokenLimits = new BreachTally().Add(seeds.LaterFallbackNotes).Limits,
            Invested = judged.Average(period => 1 - period.Second.Cash),
            Positions = PositionHistory.Of(market, scenarios[0].Window.First, onTheSameDates.ConvertAll(scenario => scenario.Periods)),
            Assets = byAsset.Contributions(),
            Signals = SignalDecay.Of(market, settings, periods),
            LaterSuspectSignal = SignalDecay.Of(market, settings, [.. later]).Find(signal => signal.LookAhead is not null),
            Attribution = [.. sums.Select(sum => sum.Key with { Value = sum.Value / judged.Count * settings.PeriodsPerYear!.Value })],
            ForecastTrackingError = seeds.TrackingErrors.Average(seed => seed.Forecast),
            RealisedTrackingError = double.IsNaN(realised) ? null : realised,
            BreakEvenCost = await Verdicts.BreakEvenCost.Of(source, seeds),
        };
    }
}
