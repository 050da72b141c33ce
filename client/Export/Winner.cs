using Portfolio.Core.Analysis;
using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Export;

/// <summary>A closer look at the best configuration.</summary>
internal sealed class Winner
{
    /// <summary>Weights are most of what is read, and more seeds would change little.</summary>
    public const int SeedsForAttribution = 10;

    private readonly Dictionary<(string Split, string Kind, string Name), double> _parts = [];
    private readonly List<(double Forecast, double Realised)> _trackingErrors = [];
    private int _attributed;

    private Winner(StrategySettings settings, SeedCollector seeds, HeldOut? heldOut) =>
        (Settings, Seeds, HeldOut) = (settings, seeds, heldOut);

    public StrategySettings Settings { get; }

    public SeedCollector Seeds { get; }

    /// <summary>Null without a hold-out.</summary>
    public HeldOut? HeldOut { get; }

    public List<SignalDecay> Signals { get; private set; } = [];

    /// <summary>Means over its judged periods, times the periods in a year.</summary>
    public IEnumerable<Contribution> Attribution =>
        _parts.Select(part =>
            new Contribution(part.Key.Split, part.Key.Kind, part.Key.Name, part.Value / _attributed * Settings.PeriodsPerYear!.Value));

    /// <summary>The root of the mean forecast variance, as a mean over seeds.</summary>
    public double ForecastTrackingError => _trackingErrors.Average(seed => seed.Forecast);

    /// <summary>Before costs, which the forecast leaves out. Null for one period.</summary>
    public double? RealisedTrackingError => _trackingErrors.Average(seed => seed.Realised) is >= 0 and var mean ? mean : null;

    public static async Task<Winner> Read(StudyReader study, StudyData data, int configuration)
    {
        var (settings, plan) = (study.Sweep.Configuration(configuration), study.Sweep.Plan);
        var heldOut = (plan.JudgedUntil ?? plan.HoldOut) is { } date ? new HeldOut(date) : null;
        var winner = new Winner(settings, new(configuration, plan.RankBy), heldOut);
        var attribution = await data.Attribution(settings.Data);
        await foreach (var result in study.Scenarios(
            configuration, 1, needsWeights: _ => winner._trackingErrors.Count < SeedsForAttribution))
        {
            winner.Add(result, attribution);
        }

        var window = Window.Of(study.Manifests[settings.Data].Dates, settings);
        var periods = Array.ConvertAll(study.Judged.NumbersIn(settings.Data, window), number => window.First + number);
        winner.Signals = SignalDecay.Of(await data.Market(settings.Data), settings, periods);
        return winner;
    }

    private void Add(ScenarioResult result, Attribution attribution)
    {
        Seeds.Add(result);
        if (result.JudgedPeriods is not { } periods)
        {
            return;
        }

        HeldOut?.Add(result);
        foreach (var number in _trackingErrors.Count < SeedsForAttribution ? result.JudgedNumbers : [])
        {
            _attributed++;
            foreach (var (split, kind, name, value) in attribution.Of(result.Window.First + number, result.Periods[number], Settings))
            {
                _parts[(split, kind, name)] = _parts.GetValueOrDefault((split, kind, name)) + value;
            }
        }

        var forecast = Math.Sqrt(Sample.Mean([.. periods.Select(period => period.TrackingError * period.TrackingError)]));
        _trackingErrors.Add((forecast, result.Judged!.Gross.TrackingError ?? double.NaN));
    }
}
