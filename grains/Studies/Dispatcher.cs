using Orleans.Runtime.Placement;
using Portfolio.Core.Studies;
using Portfolio.Grains.Reports;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Studies;

/// <summary>Keeps a bounded number of a study's scenarios in flight, and hands each outcome to the report. It runs on the study grain's scheduler.</summary>
internal sealed class Dispatcher(StudyParts study, Sweep sweep)
{
    /// <summary>The record of started scenarios moves ahead by this many, so that it is seldom written.</summary>
    private const int IssueBlock = 512;

    /// <summary>How often to look for silos that have joined, when no scenario ends.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200);

    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(1);

    private readonly Flights _flights = study.Flights;
    private TaskCompletionSource _landed = new();

    /// <summary>Runs every scenario that the tally lacks, once, unless the study stops running first.</summary>
    public async Task Pass(Tally tally, CancellationToken stop)
    {
        using var pass = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var saving = SaveUntilOver(pass);
        try
        {
            await LaunchAll(tally, pass.Token);
            while (_flights.All.Count > 0)
            {
                _flights.Spread();
                await NextLanding();
            }
        }
        finally
        {
            // No flight may outlive its pass, or the next would start the same scenario again.
            pass.Cancel();
            while (_flights.All.Count > 0)
            {
                await NextLanding();
            }

            await saving;
        }
    }

    private async Task LaunchAll(Tally tally, CancellationToken stop)
    {
        using var queue = new QueueGauge(sweep.ScenarioCount - tally.Counted);
        var state = await study.State.Require();
        var issuedEarlier = state.Issued;
        foreach (var scenario in tally.Uncounted(sweep.ScenarioCount))
        {
            if (scenario >= state.Issued)
            {
                var issued = Math.Min(scenario + IssueBlock, sweep.ScenarioCount);
                state = await study.State.Update(stored => stored is null ? null : stored with { Issued = issued }, Purpose.Upkeep)
                    ?? throw DamageException.Missing(study.State.Key);
            }

            Flight? flight;
            while ((flight = stop.IsCancellationRequested ? null : _flights.TryLaunch(scenario)) is null)
            {
                stop.ThrowIfCancellationRequested();
                await NextLanding();
            }

            queue.Waiting--;
            flight.IsSuspect = scenario < issuedEarlier;
            Fly(flight, state, stop).Ignore();
        }
    }

    // It also reads the study's phase again, since another process on the same state folder may have cancelled it.
    private async Task SaveUntilOver(CancellationTokenSource pass)
    {
        while (!pass.IsCancellationRequested)
        {
            try
            {
                await Task.Delay(SaveInterval, study.Clock, pass.Token);
                await study.Report.Flush();
                if ((await study.State.Reread()).Value?.Phase != StudyPhase.Running)
                {
                    pass.Cancel();
                }
            }
            catch (Exception failure)
            {
                await study.Setbacks.Absorb(failure, pass.Token);
            }
        }
    }

    private async Task NextLanding()
    {
        await _landed.Task.WaitAsync(Tick, study.Clock).Quietly();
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
                    await study.Report.Record([new(flight.Scenario, outcome)]);
                    break;
                }
            }
            catch (Exception failure)
            {
                flight.IsSuspect = true;
                await study.Setbacks.Absorb(failure, stop);
                _flights.Rehome(flight);
            }
        }

        _flights.Land(flight);
        _landed.TrySetResult();
    }

    private async Task<ScenarioOutcome?> Advance(Flight flight, StudyState state, CancellationToken stop)
    {
        var (scenario, plan) = (sweep.ScenarioAt(flight.Scenario), sweep.Plan);
        var grain = study.Grains.GetGrain<IScenarioGrain>(scenario.Id);
        RequestContext.Set(IPlacementDirector.PlacementHintKey, flight.Silo);
        if (flight.Destination is { } destination)
        {
            flight.Destination = null;
            await grain.MoveTo(destination);
        }

        var order = new ScenarioOrder
        {
            StudyId = study.Id,
            RunId = $"{study.Id}/{state.Submitted.UtcTicks}/{state.Retries}",
            EngineVersion = plan.EngineVersion,
            DataHash = plan.HashOfData(scenario.Settings.Data),
            Settings = new(Baseline.ChangesIn(scenario.Settings)),
            Seed = scenario.Seed,
            Holdings = plan.Holdings,
            TraceParent = state.TraceParent,
            TracesPeriods = ScenarioTrace.TracesPeriodsOf(flight.Scenario, sweep.ScenarioCount, plan.PeriodCount),
            IsSuspect = flight.IsSuspect,
        };
        var progress = await grain.Advance(order);
        (flight.PeriodsDone, flight.IsLong) = (progress.PeriodsDone, true);
        if (flight.Destination is null)
        {
            _flights.Relocate(flight, progress.Silo);
        }

        if (progress.Damage is { } damage)
        {
            study.Setbacks.Mends(damage);
        }

        return stop.IsCancellationRequested ? null : progress.Outcome;
    }
}
