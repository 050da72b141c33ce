using System.Diagnostics;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;

namespace Portfolio.Grains.Telemetry;

/// <summary>A study as attributes. One whose value is null is left out.</summary>
internal static class StudyTags
{
    public static ActivityTagsCollection Identity(string studyId, StudyState state)
    {
        var facts = state.Facts ?? (state.HasPlan ? StudyFacts.Of(new Sweep(state.Plan())) : StudyFacts.Unknown);
        return Instruments.TagsOf(studyId, facts.Name, state.Card?.Owner, facts.Project);
    }

    public static ActivityTagsCollection Card(StudyCard? card) => new()
    {
        ["portfolio.study.description"] = card?.Description,
        ["portfolio.study.tags"] = card?.Tags,
        ["portfolio.study.priority"] = Choices.NameOf(card?.Priority ?? default),
    };

    public static ActivityTagsCollection Counts(StudyStatus status) => new()
    {
        ["portfolio.scenarios"] = status.Scenarios,
        ["portfolio.scenarios.ended"] = status.Tally.Counted,
        ["portfolio.scenarios.failed"] = status.Tally.Failed,
        ["portfolio.scenarios.reused"] = status.Tally.Reused,
        ["portfolio.study.progress"] = status.Progress,
        ["portfolio.study.seconds_left"] = status.SecondsLeft,
    };

    /// <param name="role">leader or winner.</param>
    /// <param name="status">It gives none until there is one.</param>
    public static ActivityTagsCollection Best(string role, StudyStatus status) => status.Leader is not var (best, label) ? [] : new()
    {
        ["portfolio.rank_by"] = status.Facts.RankBy,
        [$"portfolio.{role}.configuration"] = best.Configuration + 1,
        [$"portfolio.{role}.label"] = label,
        [$"portfolio.{role}.value"] = best.Mean,
        [$"portfolio.{role}.seeds"] = best.Ended - best.Failed,
        [$"portfolio.{role}.failed_seeds"] = best.Failed,
    };

    public static ActivityTagsCollection Verdict(VerdictNote verdict) => new()
    {
        ["portfolio.study.outcome"] = verdict.Outcome,
        ["portfolio.study.tone"] = verdict.Tone,
        ["portfolio.study.p_value"] = verdict.PValue,
        ["portfolio.study.trials"] = verdict.Trials,
        ["portfolio.study.verdict"] = verdict.Headline,
    };

    public static IEnumerable<KeyValuePair<string, object?>> Settings(string prefix, StrategySettings settings) =>
        SettingCatalog.In(settings).Select(setting => KeyValuePair.Create($"{prefix}.{setting.Name}", (object?)ValueOf(setting, settings)));

    private static object ValueOf(Setting setting, StrategySettings settings)
    {
        if (setting.NumberIn(settings) is not { } number)
        {
            return setting.Spell(settings);
        }

        return setting.IsWhole ? (long)number : (object)number;
    }
}
