using Orleans.Runtime.Placement;
using Portfolio.Core.Studies;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Studies;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Crews;

/// <summary>Calls a study's scenarios by their numbers, and places on one silo those that are not running elsewhere.</summary>
internal sealed class ScenarioCalls(IGrainFactory grains, string studyId, StudyState state, SiloAddress silo)
{
    private readonly Sweep _sweep = new(state.Plan());
    private readonly string _runId = $"{studyId}/{state.Submitted.UtcTicks}/{state.Retries}";

    public async Task<ScenarioProgress> Advance(Flight flight)
    {
        var (scenario, plan) = (_sweep.ScenarioAt(flight.Scenario), _sweep.Plan);
        var grain = grains.GetGrain<IScenarioGrain>(scenario.Id);
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        if (flight.IsArriving)
        {
            flight.IsArriving = false;
            await grain.MoveTo(silo);
        }

        return await grain.Advance(new ScenarioOrder
        {
            StudyId = studyId,
            RunId = _runId,
            EngineVersion = plan.EngineVersion,
            DataHash = plan.HashOfData(scenario.Settings.Data),
            Settings = new(Baseline.ChangesIn(scenario.Settings)),
            Seed = scenario.Seed,
            Holdings = plan.Holdings,
            TraceParent = state.TraceParent,
            TracesPeriods = ScenarioTrace.TracesPeriodsOf(flight.Scenario, _sweep.ScenarioCount, plan.PeriodCount),
            IsSuspect = flight.IsSuspect,
        });
    }
}
