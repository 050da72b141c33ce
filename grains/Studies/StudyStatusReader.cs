using System.Diagnostics;
using Portfolio.Grains.Contracts;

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
            if ((await study.State.Reread()).Value != state)
            {
                return await Read(study);
            }

            damage = DamageException.Missing(Tally.KeyOf(study.Id)).Message;
        }

        var underWay = (study.Dealer?.PeriodsDone ?? []).Where(each => !tally.Has(each.Key)).Sum(each => (double)each.Value) / periods;
        var hands = (study.Dealer?.Hands ?? []).Where(hand => hand.Scenarios.Count > 0);
        return new StudyStatus
        {
            Id = study.Id,
            Name = sweep?.Plan.Name ?? "",
            Phase = study.PhaseOf(state),
            Submitted = state.Submitted,
            Retries = state.Retries,
            Scenarios = scenarios,
            Tally = tally,
            Progress = (tally.Counted + underWay) / Math.Max(scenarios, 1),
            InFlight = hands.ToDictionary(hand => $"{hand.Silo.Endpoint}@{hand.Silo.Generation}", hand => hand.Scenarios.Count),
            Problem = study.Setbacks.Problem,
            Damage = damage,
            Mended = [.. study.Setbacks.Mended],
            TraceId = ActivityContext.TryParse(state.TraceParent, null, out var context) ? context.TraceId.ToString() : null,
        };
    }

    private static async Task<(Tally Tally, string? Damage)> Count(StudyParts study)
    {
        try
        {
            return (await study.Report.Tally(), null);
        }
        catch (DamageException damage)
        {
            return (Tally.Empty, damage.Message);
        }
    }
}
