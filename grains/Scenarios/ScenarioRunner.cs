using Microsoft.Extensions.Logging;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Records;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Scenarios;

/// <summary>Runs a scenario's remaining periods on the workers, in short slices so that scenarios take turns.</summary>
internal sealed partial class ScenarioRunner(
    IWorkers workers, MarketCache markets, Quarantine quarantine, PageReader pages, ILocalSiloDetails silo, TimeProvider clock,
    ILogger<ScenarioRunner> logger)
{
    public const int MostTries = 3;

    private static readonly TimeSpan SliceLength = TimeSpan.FromMilliseconds(100);

    /// <summary>The solving that a checkpoint is worth. Waiting for a worker puts nothing at risk.</summary>
    private static readonly TimeSpan MostAtRisk = TimeSpan.FromSeconds(1);

    /// <summary>More solving than a death can have lost since the last checkpoint.</summary>
    private static readonly TimeSpan LongestAlone = 2 * MostAtRisk;

    private long _periodsSolved;

    /// <summary>On this silo, since it started.</summary>
    public long PeriodsSolved => Interlocked.Read(ref _periodsSolved);

    /// <summary>Returns when the scenario has ended or is to stop, with all its finished periods saved.</summary>
    /// <param name="order">What to run.</param>
    /// <param name="journal">Loaded.</param>
    /// <param name="attempt">Null unless it is a suspect. Alone, it saves every period, so that a death is known to the period.</param>
    /// <param name="stop">Ends the run at the last finished slice.</param>
    public async Task Run(ScenarioOrder order, ScenarioJournal journal, Attempt? attempt, CancellationToken stop)
    {
        var isAlone = attempt?.IsAlone == true;
        using var lease = await Admitted(isAlone, () => markets.Borrow(order.DataHash), stop);
        var (market, settings) = (lease.Market, RefusedException.Guard(() => Baseline.With(order.Settings)));
        var backtest = new Backtest(market, settings, order.Seed, Holdings.Of(market, order.Holdings));
        var next = backtest.Window.First + journal.Periods.Count;
        using var trace = new ScenarioTrace(journal.ScenarioId, order, settings, market, silo.SiloAddress, next);
        var (atRisk, tries, timeAlone) = (TimeSpan.Zero, 0, TimeSpan.Zero);
        var source = new SourcePeriods(pages, order.SourceId);
        ScenarioOutcome? outcome = null;
        while (outcome is null && timeAlone < LongestAlone && await TryRunSlice(backtest, source, journal, trace, isAlone, stop) is { } slice)
        {
            journal.Periods.AddRange(slice.Periods);
            Interlocked.Add(ref _periodsSolved, slice.Periods.Count);
            journal.Seconds += slice.UnsealedTime.TotalSeconds;
            trace.Add(slice.Periods);
            atRisk += slice.Time;
            timeAlone += isAlone ? slice.Time : TimeSpan.Zero;
            if (slice.Failure is not (null or BacktestEndedException))
            {
                LogError(slice.Failure, journal.ScenarioId, ++tries, MostTries);
            }

            outcome = slice.Failure is BacktestEndedException ended ? new ScenarioOutcome(null, ended.Message)
                : tries >= MostTries ? GivenUp(order, journal.Periods.Count, slice.Failure!)
                : journal.Periods.Count < backtest.Window.Count ? null
                : new ScenarioOutcome(ResultCodec.WriteSummary(BacktestSummary.OfWhole(journal.Periods, settings)));
            if (outcome is null && (isAlone || atRisk >= MostAtRisk))
            {
                await journal.Save(null, attempt is null ? null : attempt with { DeathsAlone = 0 }, stop);
                atRisk = TimeSpan.Zero;
            }
        }

        if (outcome is not null || journal.HasUnsaved)
        {
            await journal.Save(outcome, goingOn: null, stop);
            trace.End(outcome, journal.Periods);
        }
    }

    private static ScenarioOutcome GivenUp(ScenarioOrder order, int periodsDone, Exception failure) =>
        new(null, $"Failed {MostTries} times in period {periodsDone + 1}. {failure.GetType().Name}: {failure.Message}", order.RunId);

    // Anything that could kill the silo waits while another scenario is alone on it.
    private async Task<T> Admitted<T>(bool isAlone, Func<Task<T>> work, CancellationToken stop)
    {
        using var place = isAlone ? null : await quarantine.EnterBesideOthers(stop);
        return await work();
    }

    // Null when stopped, which drops the slice.
    private async Task<Slice?> TryRunSlice(
        Backtest backtest, SourcePeriods source, ScenarioJournal journal, ScenarioTrace trace, bool isAlone, CancellationToken stop)
    {
        var (done, last) = (journal.Periods.Count, journal.Periods.LastOrDefault());
        var solved = await source.From(done);
        try
        {
            return await Admitted(isAlone, () => workers.Run(Solve, journal.Claimant, stop).WaitAsync(stop), stop);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception failure)
        {
            return new Slice([], TimeSpan.Zero, failure);
        }

        Slice Solve(Rebalancer rebalancer)
        {
            var left = solved is [] ? backtest.Run(rebalancer, done, last) : backtest.Follow(solved, done, last);
            return RunSlice(left, backtest.Window.First + done, isAlone ? TimeSpan.Zero : SliceLength, trace, stop);
        }
    }

    private Slice RunSlice(IEnumerable<PeriodResult> left, int first, TimeSpan length, ScenarioTrace trace, CancellationToken stop)
    {
        var (periods, started) = (new List<PeriodResult>(), clock.GetTimestamp());
        var (unsealedTime, failure) = (TimeSpan.Zero, (Exception?)null);
        try
        {
            var (periodStarted, pausedBefore) = (started, WorkerTurn.Paused);
            foreach (var result in stop.IsCancellationRequested ? [] : left)
            {
                var (period, time) = (first + periods.Count, clock.GetElapsedTime(periodStarted) - (WorkerTurn.Paused - pausedBefore));
                periods.Add(result);
                unsealedTime += trace.IsSealed(period) ? TimeSpan.Zero : time;
                trace.Solved(period, result, time);

                // After a ruinous period the loop goes on, to end the backtest in the same slice.
                if (Backtest.HasValueLeft(result) && (stop.IsCancellationRequested || clock.GetElapsedTime(started) >= length))
                {
                    break;
                }

                (periodStarted, pausedBefore) = (clock.GetTimestamp(), WorkerTurn.Paused);
            }
        }
        catch (Exception thrown) when (!stop.IsCancellationRequested)
        {
            failure = thrown;
        }

        return new Slice(periods, clock.GetElapsedTime(started), failure) { UnsealedTime = unsealedTime };
    }

    [LoggerMessage(LogLevel.Warning, "Scenario {ScenarioId} threw on try {Try} of {MostTries}")]
    private partial void LogError(Exception failure, string scenarioId, int @try, int mostTries);

    internal sealed record Slice(List<PeriodResult> Periods, TimeSpan Time, Exception? Failure)
    {
        /// <summary>Of solving alone, with no pause for another study.</summary>
        public TimeSpan UnsealedTime { get; init; }
    }
}
