using System.Diagnostics;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Telemetry;

/// <summary>The span and metrics of one scenario's time on one silo.</summary>
/// <remarks>
/// A span for every period of a large study would be millions. So each scenario's span lists its periods in three short
/// arrays, and only an evenly spaced few scenarios also get a span for each period.
/// </remarks>
internal sealed class ScenarioTrace : IDisposable
{
    private const int PeriodSpansInAStudy = 4000;

    private readonly Activity? _span;
    private readonly StrategySettings _settings;
    private readonly Market _market;
    private readonly Viewpoint? _viewpoint;
    private readonly bool _tracesPeriods;
    private readonly KeyValuePair<string, object?> _method;
    private readonly List<(RebalanceStatus Status, double Gap, int Rounds)> _periods = [];
    private readonly int _firstSealed;
    private int _next;

    public ScenarioTrace(string scenarioId, ScenarioOrder order, StrategySettings settings, Market market, SiloAddress silo, int firstPeriod)
    {
        (_settings, _market, _method) = (settings, market, new("portfolio.method", Choices.NameOf(settings.Method)));
        _firstSealed = order.Viewpoint?.Unsealed is { } count ? Window.Of(market.Dates, settings).First + count : int.MaxValue;
        _next = firstPeriod;
        _span = Instruments.StartSpan("scenario", order.TraceParent);
        _tracesPeriods = order.TracesPeriods && _span is { IsAllDataRequested: true };
        _span?.SetTag("portfolio.study", order.StudyId).SetTag("portfolio.scenario", scenarioId).SetTag("portfolio.seed", order.Seed)
            .SetTag("portfolio.silo", silo.Endpoint.ToString()).SetTag("portfolio.periods.first", Text.Of(market.Sections[firstPeriod].Date));
        _viewpoint = order.Viewpoint;
        _span?.With(StudyTags.Settings("portfolio.settings", settings));
        if (order.Label is { } label)
        {
            _span?.SetTag("portfolio.study.name", label.StudyName).SetTag("portfolio.stress", label.Stress);
            _span?.SetTag("portfolio.configuration", label.Configuration + 1).SetTag("portfolio.configuration.label", label.Swept);
        }
    }

    /// <summary>Of one that has failed.</summary>
    public static string ErrorTypeOf(ScenarioOutcome outcome) => outcome.ErrorInRun is null ? "backtest_ended" : "unexpected_error";

    public static bool TracesPeriodsOf(int scenario, int scenarios, int periods) => scenario % (int)Math.Ceiling((double)scenarios * periods / PeriodSpansInAStudy) == 0;

    public bool IsSealed(int period) => period >= _firstSealed;

    /// <summary>Called on the worker's thread, just after the period.</summary>
    public void Solved(int period, PeriodResult result, TimeSpan time)
    {
        if (IsSealed(period))
        {
            Instruments.Periods.Add(1, _method, new("portfolio.status", "sealed"));
            return;
        }

        KeyValuePair<string, object?> status = new("portfolio.status", Choices.NameOf(result.Status));
        Instruments.Periods.Add(1, _method, status);
        Instruments.SolveTime.Record(time.TotalSeconds, _method);
        Instruments.Fallbacks.Add(result.Status is RebalanceStatus.Relaxed or RebalanceStatus.Held ? 1 : 0, _method);
        var gap = GapOf(result);
        if (gap is not null)
        {
            Instruments.Gap.Record(gap.Value, _method);
        }

        if (_tracesPeriods)
        {
            using var span = Instruments.Spans.StartActivity(
                "period", ActivityKind.Internal, _span!.Context, [status], startTime: DateTimeOffset.UtcNow - time);
            span?.SetTag("portfolio.date", Text.Of(_market.Sections[period].Date)).SetTag("portfolio.gap_bp", gap).SetTag("portfolio.rounds", result.Iterations)
                .SetTag("portfolio.note", result.Note.Length > 0 ? result.Note : null);
        }
    }

    public void Add(List<PeriodResult> periods)
    {
        var shown = _span is { IsAllDataRequested: true } ? periods.Take(_firstSealed - _next) : [];
        _periods.AddRange(shown.Select(period => (period.Status, GapOf(period) ?? -1, period.Iterations)));
        // A period that took all the fund had is a failure in it, and not after it.
        _next += periods.Count(Backtest.HasValueLeft);
    }

    /// <summary>Once its results are saved.</summary>
    /// <param name="outcome">Null when it was only interrupted.</param>
    /// <param name="periods">All that it has run, here or elsewhere.</param>
    public void End(ScenarioOutcome? outcome, List<PeriodResult> periods)
    {
        if (outcome is not null && _span is { IsAllDataRequested: true })
        {
            AddResults(outcome, periods);
        }

        outcome = outcome is not null && _next >= _firstSealed ? outcome with { Failure = null } : outcome;
        var status = outcome is null ? "interrupted" : outcome.Failure is null ? "completed" : "failed";
        _span?.SetTag("portfolio.status", status).SetStatus(outcome?.Failure is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error, outcome?.Failure);
        if (outcome is not null)
        {
            _span?.SetTag("error.type", outcome.Failure is null ? null : ErrorTypeOf(outcome));
            Instruments.ScenariosDone.Add(1, _method, new("portfolio.status", status));
        }
    }

    public void Dispose() => _span?
        .SetTag("portfolio.periods.status", _periods.Select(period => Choices.NameOf(period.Status)).ToArray())
        .SetTag("portfolio.periods.gap_bp", _periods.Select(period => Math.Round(period.Gap, 4)).ToArray())
        .SetTag("portfolio.periods.rounds", _periods.Select(period => (long)period.Rounds).ToArray())
        .Dispose();

    // Over the judged periods alone, as in the ranking.
    private void AddResults(ScenarioOutcome outcome, List<PeriodResult> periods)
    {
        var judged = _viewpoint?.JudgedAmong(periods);
        var summary = _viewpoint is null ? outcome.ReadSummary() : null;
        summary ??= judged is null ? null : BacktestSummary.Of(judged, _settings);
        foreach (var (name, value) in BacktestSummary.MetricNames.Zip(summary?.Metrics() ?? []))
        {
            _span!.SetTag($"portfolio.result.{name}", value);
        }
    }

    private double? GapOf(PeriodResult result) => result.LowerBound is { } bound ? _settings.ToBasisPoints(result.Objective - bound) : null;
}
