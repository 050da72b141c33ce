using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>One scenario's periods, as the page draws them.</summary>
/// <param name="result">With its weights. It got through the judged periods.</param>
/// <param name="shared">Most scenarios have the same dates, benchmark and costs.</param>
internal sealed class ScenarioPaths(ScenarioResult result, SharedValues shared)
{
    public const int MostHoldings = 100;

    /// <summary>The page compounds returns, and must come to the same figures as the tables.</summary>
    private const int ReturnDigits = 8;

    private static readonly string[] DrawnLimits =
        ["min_names", "max_names", "min_tracking_error", "max_tracking_error", "min_active_share", "max_short", "max_turnover"];

    private readonly List<PeriodResult> _periods = result.Periods;
    private readonly StrategySettings _settings = result.Settings;

    /// <summary>Its weights then say little of its exposure to the market, so its beta is shown.</summary>
    public bool NeedsMarket => Benchmark.IsCash(_settings) || _periods.Exists(period => period.Short > 0);

    /// <param name="market">Null unless it <see cref="NeedsMarket"/>.</param>
    public string ToJson(Market? market) => Json.Of(new
    {
        id = result.Scenario.Id,
        configuration = result.Configuration,
        seed = result.Scenario.Seed,
        failed = result.Failure is not null,
        metrics = result.Judged!.Metrics().Select(value => Json.Short(value)),
        ownBenchmark = _settings.RandomWindow is null ? null : result.Judged.Benchmark.Values.Select(value => Json.Short(value)),
        limits = DrawnLimits.ToDictionary(name => name, name => SettingCatalog.Find(name).NumberIn(_settings)),
        mandate = new SettingValues(Baseline.ChangesIn(_settings)).ToString(),
        tradingCost = _settings.TradingCost,
        periodsPerYear = _settings.PeriodsPerYear,
        dates = shared.NumberOf(result.Dates.Take(_periods.Count + 1).Select(Text.Of)),
        judged = shared.NumberOf(result.Study.Judged.UseWholeBacktests ? null : result.JudgedNumbers),
        benchmark = shared.NumberOf(Path(period => period.BenchmarkReturn, ReturnDigits)),
        riskFree = shared.NumberOf(ReturnSeries.NetOf(_periods, _settings).RiskFree.Select(rate => Json.Short(rate, ReturnDigits))),
        market = shared.NumberOf(MarketReturns(market)),
        assumed = shared.NumberOf(Costs.Of(_settings)),
        net = Path(period => period.NetReturn, ReturnDigits),
        turnover = Path(period => period.Turnover),
        names = _periods.Select(period => period.Names),
        trackingError = Path(period => period.TrackingError),
        activeShare = Path(period => period.ActiveShare),
        cost = PathUnlessZero(period => period.Cost),
        cash = PathUnlessZero(period => period.Cash),
        shorts = PathUnlessZero(period => period.Short),
        beta = Betas(market),
        breaches = Breaches(),
        holdings = LatestHoldings(),
    });

    private IEnumerable<double?> Path(Func<PeriodResult, double> value, int digits = 4) =>
        _periods.Select(period => Json.Short(value(period), digits));

    private IEnumerable<double?>? PathUnlessZero(Func<PeriodResult, double> value) =>
        _periods.Exists(period => value(period) != 0) ? Path(value) : null;

    // Σ β·w, by the data set's column.
    private IEnumerable<double?>? Betas(Market? market) => market?.Columns.HasFlag(MarketColumns.Beta) != true ? null
        : _periods.Select((period, number) =>
        {
            var (section, portfolio) = (market.Sections[result.Window.First + number], period.Portfolio!);
            var beta = portfolio.Assets.Zip(portfolio.Weights, (asset, weight) => section.Beta[section.PositionOf(asset)] * weight).Sum();
            return Json.Short(Math.Round(beta, 6), 4);
        });

    // Cash has no beta to measure against, so the data set's own benchmark stands for the market.
    private IEnumerable<double?>? MarketReturns(Market? market)
    {
        if (!Benchmark.IsCash(_settings) || !market!.Columns.HasFlag(MarketColumns.Benchmark))
        {
            return null;
        }

        return Enumerable.Range(result.Window.First, _periods.Count).Select(period =>
        {
            var parts = market.Sections[period].Benchmark.Zip(market.Returns[period], (weight, earned) => weight * earned);
            return Json.Short(parts.Where(part => !double.IsNaN(part)).Sum(), ReturnDigits);
        });
    }

    private IEnumerable<object?[]> Breaches() => _periods.Index()
        .Where(each => each.Item.IsFallback)
        .SelectMany(each => BreachNote.In(each.Item.Note), (each, breach) =>
            new object?[] { each.Index, shared.NumberOf(breach.Limit), breach.By });

    private IEnumerable<object?[]> LatestHoldings()
    {
        var latest = _periods[^1].Portfolio!;
        return latest.Assets.Zip(latest.Weights)
            .OrderByDescending(holding => Math.Abs(holding.Second))
            .Take(MostHoldings)
            .Select(holding => new object?[] { result.Data.AssetIds[holding.First], Json.Short(holding.Second, 4) });
    }
}
