using Microsoft.Extensions.Logging;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Settings;
using Portfolio.Core.Storage;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Scenarios;

/// <summary>Runs a scenario's remaining periods on the workers, in short slices so that scenarios take turns.</summary>
internal sealed partial class ScenarioRunner(IWorkers workers, MarketCache markets, ILocalSiloDetails silo, TimeProvider clock, ILogger<ScenarioRunner> logger)
{
    public const int MostTries = 3;

    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(1);

    /// <summary>Returns when the scenario has ended or is to stop, with all its finished periods saved.</summary>
    /// <param name="scenarioId">For traces and logs.</param>
    /// <param name="order">What to run.</param>
    /// <param name="journal">Not yet loaded.</param>
    /// <param name="studies">Those that want it now; nothing is saved once there are none.</param>
    /// <param name="stop">Ends the run at the last finished slice.</param>
    public async Task Run(string scenarioId, ScenarioOrder order, ScenarioJournal journal, IReadOnlyCollection<string> studies, CancellationToken stop)
    {
        await journal.Load();
        using var lease = await markets.Borrow(order.DataHash);
        var (market, settings) = (lease.Market, RefusedException.Guard(() => Baseline.With(order.Settings)));
        using var trace = new ScenarioTrace(scenarioId, order, settings, market, silo.SiloAddress, journal.Periods.Count);
        var backtest = new Backtest(market, settings, order.Seed, Holdings.Of(market, order.Holdings));
        var (lastSaved, tries) = (clock.GetTimestamp(), 0);
        ScenarioOutcome? outcome = null;
        while (outcome is null && await TryRunSlice(backtest, journal.Periods, trace, stop) is var (periods, failure))
        {
            journal.Periods.AddRange(periods);
            trace.Add(periods);
            if (failure is not (null or BacktestEndedException))
            {
                LogError(failure, scenarioId, ++tries, MostTries);
            }

            outcome = failure is BacktestEndedException ? new ScenarioOutcome(null, failure.Message)
                : tries >= MostTries ? new ScenarioOutcome(null, $"Failed {MostTries} times in period {journal.Periods.Count + 1}. {failure!.GetType().Name}: {failure.Message}", order.RunId)
                : journal.Periods.Count == backtest.PeriodCount ? new ScenarioOutcome(ResultCodec.WriteSummary(BacktestSummary.Of(journal.Periods, settings)))
                : null;
            if (outcome is null && clock.GetElapsedTime(lastSaved) >= CheckpointInterval && studies.Count > 0)
            {
                await journal.Save(studies, null);
                lastSaved = clock.GetTimestamp();
            }
        }

        if (studies.Count > 0 && (outcome is not null || journal.HasUnsaved))
        {
            await journal.Save(studies, outcome);
            trace.End(outcome);
        }
    }

    // Null when stopped. One period can take minutes, so a stop does not wait for the slice.
    private async Task<(List<PeriodResult> Periods, Exception? Failure)?> TryRunSlice(Backtest backtest, List<PeriodResult> done, ScenarioTrace trace, CancellationToken stop)
    {
        var (first, lastChosen) = (done.Count, done.LastOrDefault()?.Portfolio);
        try
        {
            return await workers.Run(rebalancer => RunSlice(backtest, first, lastChosen, rebalancer, trace, stop), stop).WaitAsync(stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return null;
        }
        catch (Exception failure)
        {
            return ([], failure);
        }
    }

    private (List<PeriodResult>, Exception?) RunSlice(Backtest backtest, int first, Holdings? lastChosen, Rebalancer rebalancer, ScenarioTrace trace, CancellationToken stop)
    {
        var (periods, started) = (new List<PeriodResult>(), clock.GetTimestamp());
        try
        {
            for (var period = first; period < backtest.PeriodCount && clock.GetElapsedTime(started) < Slice && !stop.IsCancellationRequested; period++)
            {
                var periodStarted = clock.GetTimestamp();
                periods.Add(backtest.Step(period, lastChosen, rebalancer));
                lastChosen = periods[^1].Portfolio;
                trace.Solved(period, periods[^1], clock.GetElapsedTime(periodStarted));
            }

            return (periods, null);
        }
        catch (Exception failure)
        {
            return (periods, failure);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Scenario {ScenarioId} threw on try {Try} of {MostTries}")]
    private partial void LogError(Exception failure, string scenarioId, int @try, int mostTries);
}
