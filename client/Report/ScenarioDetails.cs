using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>The periods of as many scenarios as fit in the page: the first seeds of the best configurations, and more seeds of the winner.</summary>
internal sealed class ScenarioDetails
{
    private const int Bytes = 4_000_000;
    private const int BytesAPeriod = 50;
    private const int MostHoldings = 100;

    /// <summary>Enough for a band, and few enough to choose from.</summary>
    private const int MostSeeds = 200;

    /// <summary>Fewer would give no band.</summary>
    private const int WantedSeeds = 5;

    private static readonly TermSetting[] DrawnLimits =
        [NameCount.Min, NameCount.Max, TrackingError.Min, TrackingError.Max, ActiveShare.Min, Shorts.Max];

    private readonly StudyOutline _study;
    private readonly int _listed;
    private readonly int _winnersSeeds;
    private readonly int _seeds;
    private readonly int _configurations;
    private readonly List<string> _details = [];
    private readonly Dictionary<string, int> _shared = [];

    private ScenarioDetails(StudyOutline study, int listed)
    {
        (_study, _listed) = (study, listed);
        var holdingBytes = MostHoldings * (15 + study.DataSets.Values.SelectMany(data => data.AssetIds).Max(id => Json.Of(id).Length));
        var given = study.Sweep.Plan.Values().DistinctBy(pair => pair.Key).ToList();
        var settingBytes = given.Sum(pair => Json.Of(pair.Key).Length + Json.Of(pair.Value).Length);
        // Costs, cash, shorts, and dates and a benchmark of its own are five more paths.
        var bytesAPeriod =
            BytesAPeriod * (given.TrueForAll(pair => Baseline.FirstSettings.Any(setting => setting.Name == pair.Key)) ? 1 : 2);
        var room = Math.Max(1, Bytes / ((bytesAPeriod * study.Sweep.Plan.PeriodCount) + holdingBytes + settingBytes + 600));
        var most = Math.Min(study.Seeds, MostSeeds);
        _seeds = Math.Min(Math.Max(room / Math.Max(listed, 1), Math.Min(WantedSeeds, room)), most);
        _winnersSeeds = Math.Clamp(room / 3, _seeds, most);
        _configurations = 1 + ((room - _winnersSeeds) / _seeds);
    }

    public static async Task<ScenarioDetails> Read(IStudySource source, StudyResults results)
    {
        var listed = results.Configurations.Where(each => each.Seeds.Completed > 0).ToList();
        var details = new ScenarioDetails(results.Study, listed.Count);
        var scenarios = listed.Take(details._configurations)
            .SelectMany((each, place) => results.Study.ScenariosOf(each.Number).Take(place == 0 ? details._winnersSeeds : details._seeds));
        await foreach (var result in source.Read(scenarios.Order(), withWeights: true))
        {
            if (result.Judged is { } summary)
            {
                details._details.Add(details.Detail(result, summary));
            }
        }

        return details;
    }

    public string ToJson() => Json.Object(("scenarios", Json.Array(_details)), ("shared", Json.Array(_shared.Keys)));

    public IEnumerable<string> LeftOut() => new[]
    {
        _listed > _configurations
            ? $"Period-by-period charts and holdings are here for the best {_configurations:N0} of {_listed:N0} configurations."
            : null,
        _seeds < _study.Seeds
            ? $"Period-by-period charts and holdings are here for the first {_seeds:N0} of {_study.Seeds:N0} seeds, "
                + $"and {_winnersSeeds:N0} of the winner's."
            : null,
    }.OfType<string>();

    // Null for a path that would be flat at 0.
    private static IEnumerable<double?>? IfAny(List<PeriodResult> periods, Func<PeriodResult, double> value) =>
        periods.Exists(period => value(period) != 0) ? periods.Select(period => Json.Short(value(period), 4)) : null;

    // Most scenarios have the same dates, benchmark and costs, so each is in the page once.
    private int Shared<T>(T value)
    {
        var json = Json.Of(value);
        return _shared[json] = _shared.GetValueOrDefault(json, _shared.Count);
    }

    private string Detail(ScenarioResult result, BacktestSummary summary)
    {
        var (periods, latest, settings) = (result.Periods, result.Periods[^1].Portfolio!, result.Scenario.Settings);
        return Json.Of(new
        {
            id = result.Scenario.Id,
            configuration = result.Configuration,
            seed = result.Scenario.Seed,
            metrics = summary.Metrics().Select(value => Json.Short(value)),
            limits = DrawnLimits.Where(limit => limit.IsOn(settings)).ToDictionary(limit => limit.Name, limit => limit.NumberIn(settings)),
            mandate = new SettingValues(Baseline.ChangesIn(settings)).ToString(),
            dates = Shared(result.Dates.Take(periods.Count + 1).Select(Text.Of)),
            benchmark = Shared(periods.Select(period => Json.Short(period.BenchmarkReturn, 5))),
            assumed = Shared(Costs.Of(settings)),
            cost = IfAny(periods, period => period.Cost),
            cash = IfAny(periods, period => period.Cash),
            shorts = IfAny(periods, period => period.Short),
            tradingCost = settings.TradingCost,
            periodsPerYear = settings.PeriodsPerYear,
            net = periods.Select(period => Json.Short(period.NetReturn, 5)),
            turnover = periods.Select(period => Json.Short(period.Turnover, 4)),
            names = periods.Select(period => period.Names),
            trackingError = periods.Select(period => Json.Short(period.TrackingError, 4)),
            activeShare = periods.Select(period => Json.Short(period.ActiveShare, 4)),
            holdings = latest.Assets.Zip(latest.Weights).OrderByDescending(holding => Math.Abs(holding.Second)).Take(MostHoldings)
                .Select(holding => new object?[] { result.Data.AssetIds[holding.First], Json.Short(holding.Second, 4) }),
        });
    }
}
