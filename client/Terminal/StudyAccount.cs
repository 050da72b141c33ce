using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Terminal;

/// <summary>What a study's project adds to its status.</summary>
/// <param name="Own">The study's verdict; null until it has finished.</param>
/// <param name="Pooled">The project's; null while one of its studies is at work.</param>
/// <param name="Record">Null if the project was deleted after the study ran.</param>
internal sealed record ProjectStatus(VerdictNote? Own, VerdictNote? Pooled, ProjectRecord? Record);

/// <summary>What list and status say of studies.</summary>
internal static class StudyAccount
{
    public const string DamageAdvice = "Run the study again to mend it, or delete it.";

    public static void WriteList(IEnumerable<StudyInfo> studies, TextWriter output)
    {
        string[] titles = ["Id", "Name", "State", "Submitted", "Done", "Failed", "Scenarios", "Left", "Owner", "Project", "Data", "Leader"];
        var table = new TextTable(4, titles) { TrailingTextColumns = 4 };
        foreach (var study in studies)
        {
            string[] counts = study.Damage is null ? [$"{study.Ended}", $"{study.Failed}"] : ["", ""];
            table.Add(
            [
                study.Id, study.Name, Choices.NameOf(study.State), study.Submitted is { } time ? When(time) : "",
                .. counts, study.Submitted is null ? "" : $"{study.Scenarios}", $"{study.TimeLeft:c}",
                study.Owner ?? "", study.Project ?? "", RankingText.Cut(string.Join(", ", study.Data)),
                study.Leader is { } leader ? $"{ValueOf(leader)} {RankingText.Cut(leader.Label)}" : "",
            ]);
        }

        table.WriteTo(output);
    }

    public static void WriteStatus(StudyInfo study, StudyStatus status, ProjectStatus? project, TextWriter output)
    {
        var failed = study.Failed > 0 ? $", {study.Failed} failed" : "";
        var periods = BacktestSummary.Statuses.Zip(status.Tally.PeriodsByStatus, (each, count) => $"{count} {Choices.NameOf(each)}");
        const string Outdated = "Another engine version began it. Its command now runs it again, as a new study.";
        (string Label, string? Value)[] lines =
        [
            ("Study", $"{study.Id} ({study.Name})"),
            ("State", Choices.NameOf(study.State)),
            ("Scenarios", $"{study.Ended} of {study.Scenarios} done ({Math.Floor(100 * study.Progress)}% of all periods){failed}"),
            ("Periods", string.Join(", ", periods)),
            ("Time left", study.TimeLeft is { } left ? $"about {left:c}" : null),
            ("Leader", study.Leader is { } leader ? Describe(leader) : null),
            ("Owner", study.Owner),
            ("Purpose", study.Description),
            ("Tags", study.Tags.Count > 0 ? string.Join(", ", study.Tags) : null),
            ("Priority", study.Priority == StudyPriority.Normal ? null : Choices.NameOf(study.Priority)),
            ("Data", study.Data.Count > 0 ? string.Join(", ", study.Data) : null),
            ("Verdict", project?.Own is { } own ? Describe(own) : null),
            ("Project", project is null ? null : $"{study.Project}: {Describe(project)}"),
            ("Hold-out", project?.Record is { Terms.HoldOut: { } date } record ? DescribeSeal(date, record) : null),
            .. status.InFlight.OrderBy(silo => silo.Key, StringComparer.Ordinal)
                .Select(silo => ("Silo", $"{silo.Key} has {Text.Count(silo.Value, "scenario")}")),
            ("Held up", status.Phase == StudyPhase.Outdated ? Outdated : status.Problem),
            .. study.History.Select(deed => ("History", $"{When(deed.At)} {deed.Action} by {deed.By}")),
            ("Trace", status.TraceId),
        ];
        foreach (var (label, value) in lines.Where(line => line.Value is not null))
        {
            output.WriteLine($"{label,-10} {Streams.Printable(value!)}");
        }
    }

    public static string DescribeSeal(DateOnly holdOut, ProjectRecord project) => project.Revealed is { Deed: var deed }
        ? $"the periods after {Text.Of(holdOut)} were revealed by {deed.By} at {When(deed.At)}"
        : $"the periods after {Text.Of(holdOut)} are sealed";

    private static string When(DateTimeOffset time) => $"{time:yyyy-MM-dd HH:mm}Z";

    private static string ValueOf(StudyLeader leader) =>
        leader.Metric == RankBy.NetExcessReturn.Name() ? Text.Percent(leader.Value) : Text.Fixed(leader.Value);

    private static string Describe(StudyLeader leader)
    {
        var failures = leader.FailedSeeds > 0 ? $", without {leader.FailedSeeds:N0} that failed" : "";
        return $"{leader.Label} (configuration {leader.Configuration}): {leader.Metric} {ValueOf(leader)} "
            + $"over {Text.Count(leader.Seeds, "seed")}{failures}";
    }

    private static string Describe(VerdictNote verdict)
    {
        var test = verdict.PValue is null ? "" : $", p = {Wording.PValue(verdict.PValue)}";
        return $"{verdict.Outcome}{test}, for {Text.Count(verdict.Trials, "trial")}";
    }

    private static string Describe(ProjectStatus project) => project switch
    {
        { Pooled: { } pooled } => Describe(pooled),
        { Record: null } => "it was deleted after this study ran, and counts it again once it is resumed",
        _ => "no verdict until its studies have stopped",
    };
}
