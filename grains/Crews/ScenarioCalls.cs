using Orleans.Runtime.Placement;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Crews;

/// <summary>Calls a study's scenarios by their numbers, and places on one silo those that are not running elsewhere.</summary>
internal sealed class ScenarioCalls(
    IGrainFactory grains, Store store, string studyId, StudyState state, SiloAddress silo, TimeProvider clock)
{
    /// <summary>For so long after it meets another study's work, each scenario looks for itself, or both would solve it.</summary>
    private static readonly TimeSpan Wariness = TimeSpan.FromSeconds(5);

    private readonly Sweep _sweep = new(state.Plan());
    private readonly string _runId = $"{studyId}/{state.Submitted.UtcTicks}/{state.Retries}";
    private Viewpoints? _viewpoints;
    private DateTimeOffset _waryUntil;

    public Priority Priority { get; set; }

    /// <summary>One request to the store finds out for them all whether they are new.</summary>
    public async Task<List<Flight>> Prepare(IEnumerable<int> numbers)
    {
        _viewpoints ??= await Viewpoints.Of(_sweep, store);
        var flights = numbers.Select(number => new Flight(number, _sweep.ScenarioAt(number))).ToList();
        if (flights.Count > 0 && await store.HasAny(flights.Select(flight => ScenarioState.KeyOf(flight.Scenario.StoredId))))
        {
            BeWary();
        }

        // A longer one writes pages before its checkpoint, which would be too late to learn that it is not new.
        var hasOnePage = _sweep.Plan.PeriodCount <= PeriodPage.Size;
        flights.ForEach(flight => flight.IsNew = hasOnePage && clock.GetUtcNow() > _waryUntil);
        return flights;
    }

    public void BeWary() => _waryUntil = clock.GetUtcNow() + Wariness;

    public async Task<ScenarioProgress> Advance(Flight flight)
    {
        var (scenario, plan, source) = (flight.Scenario, _sweep.Plan, _sweep.SourceOf(flight.Number));
        var isNew = flight is { IsNew: true, IsSuspect: false } && clock.GetUtcNow() > _waryUntil;
        flight.IsNew = false;
        var grain = grains.GetGrain<IScenarioGrain>(scenario.StoredId);
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        if (flight.IsArriving)
        {
            flight.IsArriving = false;
            await grain.MoveTo(silo);
        }

        var progress = await grain.Advance(new ScenarioOrder
        {
            StudyId = studyId,
            RunId = _runId,
            EngineVersion = plan.EngineVersion,
            DataHash = scenario.DataHash,
            Settings = new(Baseline.ChangesIn(scenario.Settings)),
            Seed = scenario.Seed,
            Holdings = plan.Holdings,
            TraceParent = state.TraceParent,
            TracesPeriods = ScenarioTrace.TracesPeriodsOf(flight.Number, _sweep.ScenarioCount, plan.PeriodCount),
            IsSuspect = flight.IsSuspect,
            IsNew = isNew,
            Priority = Priority,
            Viewpoint = _viewpoints!.Of(flight.Number, scenario),
            SourceId = source == flight.Number ? null : _sweep.ScenarioAt(source).StoredId,
            Label = state.TraceParent is null ? null : LabelOf(flight.Number),
        });
        if (progress.Outcome is not { } outcome)
        {
            return progress;
        }

        var glimpse = Viewpoints.GlimpseOf(_sweep, flight.Number, outcome, progress.Glimpse);
        return progress with { Glimpse = progress.IsReused ? glimpse.Reused() : glimpse with { Seconds = progress.Seconds } };
    }

    public Task Withdraw(Flight flight) => grains.GetGrain<IScenarioGrain>(flight.Scenario.StoredId).Withdraw(studyId);

    private ScenarioLabel LabelOf(int number)
    {
        var configuration = _sweep.ConfigurationOf(number);
        return new(_sweep.Plan.Name, configuration, _sweep.Label(configuration), _sweep.PassOf(number).Stress?.Name);
    }
}
