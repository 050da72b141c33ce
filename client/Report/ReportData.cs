using System.Text.Json.Nodes;
using Portfolio.Client.Export;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Report;

/// <summary>What the report shows, gathered as results stream past. Each part has a budget, so the page stays under 15 MB whatever the study.</summary>
internal sealed class ReportData
{
    private const int MostConfigurations = 12_000;
    private const int DetailBytes = 4_000_000;
    private const int BytesAPeriod = 50;
    private const int MostHoldings = 100;

    private static readonly TermSetting[] DrawnLimits = [NameCount.Min, NameCount.Max, TrackingError.Min, TrackingError.Max, ActiveShare.Min, Shorts.Max];

    private readonly StudyReader _study;
    private readonly Ranking _ranking;
    private readonly Incidents _incidents;
    private readonly int _detailedSeeds;
    private readonly int _detailedConfigurations;
    private readonly List<string> _configurations = [];
    private readonly List<string> _details = [];
    private readonly (double Sum, int Count, double Least, double Most)[][] _effects;
    private double?[] _benchmarkMetrics = [];
    private double[] _benchmarkReturns = [];

    public ReportData(StudyReader study, Ranking ranking)
    {
        (_study, _ranking, _incidents) = (study, ranking, new Incidents(study));
        var holdingBytes = MostHoldings * (15 + study.Data.AssetIds.Max(id => Json.Of(id).Length));
        var given = study.Sweep.Plan.Values().DistinctBy(pair => pair.Key).ToList();
        var settingBytes = given.Sum(pair => Json.Of(pair.Key).Length + Json.Of(pair.Value).Length);
        // Costs, cash, shorts and a benchmark of its own are four more paths.
        var bytesAPeriod = BytesAPeriod * (given.TrueForAll(pair => Baseline.FirstSettings.Any(setting => setting.Name == pair.Key)) ? 1 : 2);
        var room = Math.Max(1, DetailBytes / ((bytesAPeriod * study.Sweep.Plan.PeriodCount) + holdingBytes + settingBytes + 600));
        _detailedSeeds = Math.Clamp(room / Math.Max(ranking.Order.Length, 1), 1, study.Seeds);
        _detailedConfigurations = room / _detailedSeeds;
        _effects = Array.ConvertAll(study.Sweep.Plan.Axes, axis => Array.ConvertAll(axis.Points, _ => (0.0, 0, double.PositiveInfinity, double.NegativeInfinity)));
    }

    /// <summary>Whether the scenario's periods go into the page: the first seeds of the best configurations.</summary>
    public bool HasDetail(int scenario) => scenario % _study.Seeds < _detailedSeeds && _ranking.RankOf(scenario / _study.Seeds) <= _detailedConfigurations;

    public void Add(ScenarioResult result)
    {
        _incidents.Add(result);
        if (result.Summary is { } summary)
        {
            _benchmarkMetrics = summary.Benchmark.Values;
            _benchmarkReturns = _benchmarkReturns.Length > 0 ? _benchmarkReturns : [.. result.Periods.Select(period => period.BenchmarkReturn)];
            _details.AddRange(HasDetail(result.Index) ? [Detail(result, summary)] : []);
        }
    }

    public void Add(ConfigurationResult result)
    {
        if (result.Seeds[SeedStatistics.RankedBy] is not { Estimate: var excess } spread)
        {
            return;
        }

        var coordinates = _study.Sweep.Coordinates(result.Number);
        foreach (var (axis, point) in coordinates.Index())
        {
            ref var effect = ref _effects[axis][point];
            effect = (effect.Sum + excess.Mean, effect.Count + 1, Math.Min(effect.Least, excess.Mean), Math.Max(effect.Most, excess.Mean));
        }

        if (result.Rank <= MostConfigurations)
        {
            // In the order in which format.js names them.
            _configurations.Add(Json.Of<object?[]>(
            [
                result.Number, result.Rank, coordinates, result.Seeds.Metrics.Select(metric => Json.Short(metric?.Estimate.Mean)), _benchmarkMetrics.Select(value => Json.Short(value)),
                result.Seeds.Completed, result.Seeds.Completed > 1 ? spread.Quantiles.Select(value => Json.Short(value, 4)) : null, Json.Short(excess.Low, 4), Json.Short(excess.High, 4),
                Json.Short(result.Seeds.ShareBeatingBenchmark, 3), result.Seeds.AgainstBest?.IncludesZero, result.History?.AgainstBest?.IncludesZero, Json.Short(result.OptimalShare, 4), result.Fallbacks,
            ]));
        }
    }

    public string ToJson(JsonObject record, StudyDigest digest, Verdict verdict) => Json.Object(
        ("record", Json.Of(record)),
        ("verdict", Json.Of(new { headline = verdict.Headline, trust = verdict.Trust, reasons = verdict.Reasons })),
        ("dates", Json.Of(_study.Data.Dates.Select(Text.Of))),
        ("benchmark", Json.Of(_benchmarkReturns.Select(value => Json.Short(value, 5)))),
        ("metrics", Json.Of(BacktestSummary.MetricNames)),
        ("seeds", Json.Of(_study.Seeds)),
        ("seedsDiffer", Json.Of(digest.SeedsDiffer)),
        ("periodsByStatus", Json.Of(_study.Status.Tally.PeriodsByStatus)),
        ("axes", Json.Of(_study.Sweep.Plan.Axes.Select((axis, number) => new
        {
            name = IsOfOneSetting(axis) ? axis.Points[0].Keys.Single() : axis.Name,
            points = IsOfOneSetting(axis) ? axis.Points.Select(point => point.Values.Single()) : axis.Points.Select(point => point.Count > 0 ? point.ToString() : "{}"),
            effects = _effects[number].Select(effect => effect.Count == 0 ? null : new[] { effect.Sum / effect.Count, effect.Least, effect.Most }.Select(value => Json.Short(value, 4))),
        }))),
        ("configurations", Json.Array(_configurations)),
        ("details", Json.Array(_details)),
        ("incidents", _incidents.ToJson()),
        ("leftOut", Json.Of(LeftOut())));

    private static bool IsOfOneSetting(Axis axis) => axis.Points[0].Count == 1 && !axis.IsRagged();

    // Null for a path that would be flat at 0.
    private static IEnumerable<double?>? IfAny(List<PeriodResult> periods, Func<PeriodResult, double> value) =>
        periods.Exists(period => value(period) != 0) ? periods.Select(period => Json.Short(value(period), 4)) : null;

    private string Detail(ScenarioResult result, BacktestSummary summary)
    {
        var (periods, latest, settings) = (result.Periods, result.Periods[^1].Portfolio!, result.Scenario.Settings);
        return Json.Of(new
        {
            id = result.Scenario.Id,
            configuration = result.Index / _study.Seeds,
            seed = result.Scenario.Seed,
            metrics = summary.Metrics().Select(value => Json.Short(value)),
            limits = DrawnLimits.Where(limit => limit.IsOn(settings)).ToDictionary(limit => limit.Name, limit => limit.NumberIn(settings)),
            mandate = new SettingValues(Baseline.ChangesIn(settings)).ToString(),
            benchmark = periods.Select(period => period.BenchmarkReturn).SequenceEqual(_benchmarkReturns) ? null : periods.Select(period => Json.Short(period.BenchmarkReturn, 5)),
            cost = IfAny(periods, period => period.Cost),
            cash = IfAny(periods, period => period.Cash),
            shorts = IfAny(periods, period => period.Short),
            tradingCost = settings.TradingCost,
            net = periods.Select(period => Json.Short(period.NetReturn, 5)),
            turnover = periods.Select(period => Json.Short(period.Turnover, 4)),
            names = periods.Select(period => period.Names),
            trackingError = periods.Select(period => Json.Short(period.TrackingError, 4)),
            activeShare = periods.Select(period => Json.Short(period.ActiveShare, 4)),
            holdings = latest.Assets.Zip(latest.Weights).OrderByDescending(holding => Math.Abs(holding.Second)).Take(MostHoldings)
                .Select(holding => new object?[] { _study.Data.AssetIds[holding.First], Json.Short(holding.Second, 4) }),
        });
    }

    private IEnumerable<string> LeftOut() => new[]
    {
        _ranking.Order.Length > MostConfigurations
            ? $"The ranking, heat map and scatter have the best {MostConfigurations:N0} of {_ranking.Order.Length:N0} configurations. The verdict and each setting's effect use them all." : null,
        _ranking.Order.Length > _detailedConfigurations
            ? $"Period-by-period charts and holdings are here for the best {_detailedConfigurations:N0} of {_ranking.Order.Length:N0} configurations." : null,
        _detailedSeeds < _study.Seeds ? $"Period-by-period charts and holdings are here for the first {_detailedSeeds:N0} of {_study.Seeds:N0} seeds." : null,
        _incidents.LeftOut > 0 ? $"{_incidents.LeftOut:N0} more relaxed, held or failed periods are not listed." : null,
    }.OfType<string>();
}
