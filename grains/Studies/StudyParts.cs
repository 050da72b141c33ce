using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Dispatch;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Supervision;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Studies;

/// <summary>What a study grain shares with the work that it runs.</summary>
internal sealed record StudyParts(
    string Id, Store Store, ObjectSweep Objects, IGrainFactory Grains, ISiloRoster Roster, Setbacks Setbacks, TimeProvider Clock)
{
    private Sweep? _sweep;

    public Stored<StudyState> State { get; } = StudyState.In(Store, Id);

    public IReportGrain Report { get; } = Grains.GetGrain<IReportGrain>(Id);

    public Pace Pace { get; } = new(Clock);

    /// <summary>Null between passes.</summary>
    public Dealer? Dealer { get; set; }

    /// <summary>Null unless it is running here.</summary>
    public StudyTrace? Trace { get; set; }

    public Sweep SweepOf(StudyState state) => _sweep ??= RefusedException.Guard(() => new Sweep(state.Plan()));

    /// <summary>Null while it has none.</summary>
    public Leader? LeaderOf(StudyState state, Tally tally) => state.LeaderIn(tally, () => SweepOf(state));
}
