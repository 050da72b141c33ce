using Portfolio.Core;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Records;

/// <param name="PlanJson">Empty when a study whose record was damaged is being deleted.</param>
/// <param name="Submitted">When it was first stored.</param>
[GenerateSerializer]
[Immutable]
[Alias("study-state")]
internal sealed record StudyState([property: Id(0)] string PlanJson, [property: Id(1)] DateTimeOffset Submitted) : IVersioned
{
    public const string Kind = StoredKeys.Studies;

    [Id(2)]
    public int Format { get; init; } = StoredFormat.Version;

    [Id(3)]
    public StudyPhase Phase { get; init; }

    /// <summary>No scenario from this number on has been started or is still held, so deleting need not look there.</summary>
    [Id(4)]
    public int Issued { get; init; }

    /// <summary>How often it has been counted again after errors or damage.</summary>
    [Id(5)]
    public int Retries { get; init; }

    /// <summary>The span of its latest run.</summary>
    [Id(6)]
    public string? TraceParent { get; init; }

    /// <summary>Whether it has been run again or may have lost writes, so that it must read through its results before it finishes.</summary>
    [Id(7)]
    public bool NeedsCheck { get; init; }

    /// <summary>Null up to format 4, as are those after it.</summary>
    [Id(8)]
    public StudyCard? Card { get; init; }

    [Id(9)]
    public Deed[]? History { get; init; }

    [Id(10)]
    public StudyFacts? Facts { get; init; }

    /// <summary>When it last stopped. It spares a list expanding the plan for the leader's name.</summary>
    [Id(11)]
    public Leader? LastLeader { get; init; }

    [Id(12)]
    public VerdictNote? Verdict { get; init; }

    /// <summary>Null unless the silo that started its latest run was tracing.</summary>
    [Id(13)]
    public SpanOrigin? Origin { get; init; }

    /// <summary>The span of its first traced run, once there has been another.</summary>
    [Id(14)]
    public string? FirstTraceParent { get; init; }

    /// <summary>When it first finished after it was last submitted or resumed.</summary>
    [Id(15)]
    public DateTimeOffset? Finished { get; init; }

    /// <summary>The store's, when the study began or last noticed a change. Null where writes are never lost, and up to format 4.</summary>
    [Id(16)]
    public string? Epoch { get; init; }

    public bool HasPlan => PlanJson.Length > 0;

    public static Stored<StudyState> In(Store store, string studyId) => store.Open<StudyState>(Kind, studyId);

    public StudyPlan Plan() => RefusedException.Guard(() => PlanCodec.Read(PlanJson));

    public void ReadThrough() => _ = HasPlan ? new Sweep(Plan()).ScenarioAt(0) : null;

    /// <summary>Its stored phase, unless that would have this engine go on from another's periods.</summary>
    public StudyPhase CurrentPhase()
    {
        var hasWorkLeft = Phase is not (StudyPhase.Finished or StudyPhase.Deleting or StudyPhase.Retired);
        return hasWorkLeft && (Facts?.EngineVersion ?? Plan().EngineVersion) != Engine.Version ? StudyPhase.Outdated : Phase;
    }

    public bool MayHaveLostResultsBy(string epoch) =>
        Phase == StudyPhase.Finished && Epoch is not null && Epoch != epoch && Facts?.EngineVersion == Engine.Version;

    public Leader? LeaderIn(Tally tally, Func<Sweep> expand)
    {
        if (tally.Standing?.Leader is not { } leader || !HasPlan)
        {
            return null;
        }

        var isNamed = LastLeader?.Contender.Configuration == leader.Configuration;
        return new(leader, isNamed ? LastLeader!.Label : expand().Label(leader.Configuration));
    }

    /// <summary>Itself, unless the plan has changed in what is no part of its id, or the card has.</summary>
    public StudyState SubmittedAgain(Sweep submitted, StudyCard card, string by)
    {
        // Whoever only attaches to another's study changes nothing in it.
        var isOwn = by == Card?.Owner || (History ?? []).Any(deed => deed.By == by && deed.Kind != DeedKind.Cancelled);
        card = Phase is StudyPhase.Running or StudyPhase.Retrying && !isOwn ? StudyCard.Blank : card;
        var json = HasPlan ? submitted.Plan.Resuming(Plan()).ToJson() : PlanJson;
        var merged = card.Over(Card ?? StudyCard.Blank);
        var isAsItWas = json == PlanJson && ReferenceEquals(merged, Card ?? StudyCard.Blank);
        return isAsItWas ? this : this with { PlanJson = json, Card = merged, Facts = StudyFacts.Of(submitted) };
    }

    public StudyState After(Deed deed, StudyPhase phase) => this with
    {
        Phase = phase,
        History = deed.After(History),
        Finished = deed.Kind == DeedKind.Deleted ? Finished : null,
    };

    public StudyState ToBeCountedAgain() => this with { Phase = StudyPhase.Retrying, Retries = Retries + 1 };
}
