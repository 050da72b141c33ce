using System.Diagnostics;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;

namespace Portfolio.Grains.Studies;

/// <summary>Puts a study's status together from its record, its count and what it has in flight.</summary>
internal static class StudyStatusReader
{
    /// <summary>Null when there is no such study.</summary>
    public static async Task<StudyStatus?> Read(StudyParts study)
    {
        if (await study.State.Get() is not { } state)
        {
            return null;
        }

        var sweep = state.HasPlan ? study.SweepOf(state) : null;
        var (scenarios, periods) = (sweep?.ScenarioCount ?? 0, sweep?.Plan.PeriodCount ?? 1);
        var (tally, damage) = await Count(study);
        if (state.Phase == StudyPhase.Finished && tally.Counted < scenarios && damage is null)
        {
            // It may have been run again or deleted between the two reads.
            var now = (await study.State.Reread()).Value;
            if ((now?.Phase, now?.Submitted, now?.Retries) != (state.Phase, state.Submitted, state.Retries))
            {
                return await Read(study);
            }

            damage = DamageException.Missing(Tally.KeyOf(study.Id)).Message;
        }

        var underWay = (study.Dealer?.PeriodsDone ?? []).Where(each => !tally.Has(each.Key)).Sum(each => (double)each.Value) / periods;
        var hands = (study.Dealer?.Hands ?? []).Where(hand => hand.Scenarios.Count > 0);
        return AtRest(study.Id, state, tally, () => sweep!) with
        {
            Progress = (tally.Counted + underWay) / Math.Max(scenarios, 1),
            InFlight = hands.ToDictionary(hand => $"{hand.Silo.Endpoint}@{hand.Silo.Generation}", hand => hand.Scenarios.Count),
            Problem = study.Setbacks.Problem,
            Damage = damage,
            Mended = [.. study.Setbacks.Mended],
            SecondsLeft = study.Dealer is null ? null : study.Pace.SecondsUntil(scenarios),
        };
    }

    /// <summary>All that the store knows.</summary>
    public static StudyStatus AtRest(string id, StudyState state, Tally tally, Func<Sweep> expand)
    {
        var facts = state.Facts ?? (state.HasPlan ? StudyFacts.Of(expand()) : StudyFacts.Unknown);
        return new StudyStatus
        {
            Id = id,
            Facts = facts,
            Phase = state.CurrentPhase(),
            Submitted = state.Submitted,
            Retries = state.Retries,
            Tally = tally,
            Progress = (double)tally.Counted / Math.Max(facts.Scenarios, 1),
            InFlight = [],
            TraceId = TraceIdOf(state.TraceParent),
            FirstTraceId = TraceIdOf(state.FirstTraceParent),
            Finished = state.Finished,
            Card = state.Card ?? StudyCard.Blank,
            History = state.History ?? [],
            Leader = state.LeaderIn(tally, expand),
            Verdict = state.Verdict,
            WillCheck = state.NeedsCheck,
            Epoch = state.Epoch,
        };
    }

    private static string? TraceIdOf(string? traceParent) =>
        ActivityContext.TryParse(traceParent, null, out var context) ? context.TraceId.ToString() : null;

    private static async Task<(Tally Tally, string? Damage)> Count(StudyParts study)
    {
        try
        {
            // With no pass here, another process on the same state folder may be counting.
            return (await (study.Dealer is null ? study.Report.Reread() : study.Report.Tally()), null);
        }
        catch (DamageException damage)
        {
            return (Tally.Empty, damage.Message);
        }
    }
}
