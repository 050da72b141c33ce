using Orleans.Runtime.Placement;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Grains.Reports;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Studies;

/// <summary>Keeps a bounded number of a study's scenarios in flight, and hands each outcome to the report. It runs on the study grain's scheduler.</summary>
internal sealed class Dispatcher(string studyId, Sweep sweep, Stored<StudyState> study, IGrainFactory grains, Flights flights, Setbacks setbacks)
{
    /// <summary>The record of started scenarios moves ahead by this many, so that it is seldom written.</summary>
    private const int IssueBlock = 512;

    /// <summary>How often to look for silos that have joined, when no scenario ends.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);

    private readonly IReportGrain _report = grains.GetGrain<IReportGrain>(studyId);
    private TaskCompletionSource _landed = new();

    /// <summary>Runs every scenario that the report lacks, once. True when the report had them all already.</summary>
    public async Task<bool> Pass(CancellationToken stop)
    {
        var tally = await _report.Flush();
        using var queue = new QueueGauge(sweep.ScenarioCount - tally.Counted);
        try
        {
            var state = (await study.Get())!;
            foreach (var scenario in tally.Uncounted(sweep.ScenarioCount))
            {
                state = scenario < state.Issued ? state : (await study.Update(stored => stored! with { Issued = Math.Min(scenario + IssueBlock, sweep.ScenarioCount) }))!;
                Flight? flight;
                while ((flight = stop.IsCancellationRequested ? null : flights.TryLaunch(scenario)) is null)
                {
                    stop.ThrowIfCancellationRequested();
                    await NextLanding();
                }

                queue.Waiting--;
                Fly(flight, state, stop).Ignore();
            }

            while (flights.All.Count > 0)
            {
                flights.Spread();
                await NextLanding();
            }
        }
        finally
        {
            // No flight may outlive its pass, or the next would start the same scenario again.
            while (flights.All.Count > 0)
            {
                await NextLanding();
            }
        }

        return tally.Counted == sweep.ScenarioCount;
    }

    private async Task NextLanding()
    {
        await _landed.Task.WaitAsync(Tick).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        _landed = _landed.Task.IsCompleted ? new() : _landed;
    }

    private async Task Fly(Flight flight, StudyState state, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                if (await Advance(flight, state, stop) is { } outcome)
                {
                    await _report.Record(flight.Scenario, outcome);
                    break;
                }
            }
            catch (Exception failure)
            {
                await setbacks.Absorb(failure, stop);
                flights.Rehome(flight);
            }
        }

        flights.Land(flight);
        _landed.TrySetResult();
    }

    private async Task<ScenarioOutcome?> Advance(Flight flight, StudyState state, CancellationToken stop)
    {
        var (scenario, plan) = (sweep.ScenarioAt(flight.Scenario), sweep.Plan);
        var grain = grains.GetGrain<IScenarioGrain>(scenario.Id);
        RequestContext.Set(IPlacementDirector.PlacementHintKey, flight.Silo);
        if (flight.Destination is { } destination)
        {
            flight.Destination = null;
            await grain.MoveTo(destination);
        }

        var order = new ScenarioOrder
        {
            StudyId = studyId,
            RunId = $"{studyId}/{state.Submitted.UtcTicks}/{state.Retries}",
            EngineVersion = plan.EngineVersion,
            DataHash = plan.DataHash,
            Settings = new(Baseline.ChangesIn(scenario.Settings)),
            Seed = scenario.Seed,
            Holdings = plan.Holdings,
            TraceParent = state.TraceParent,
            TracesPeriods = ScenarioTrace.TracesPeriodsOf(flight.Scenario, sweep.ScenarioCount, plan.PeriodCount),
        };
        var progress = await grain.Advance(order);
        (flight.PeriodsDone, flight.IsLong) = (progress.PeriodsDone, true);
        if (flight.Destination is null)
        {
            flights.Relocate(flight, progress.Silo);
        }

        return stop.IsCancellationRequested ? null : progress.Outcome;
    }
}
