using System.Text.Json.Nodes;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Terminal;

/// <summary>What list and status say of studies.</summary>
internal static class StudyAccount
{
    public const string DamageAdvice = "Run the study again to mend it, or delete it.";

    public static async Task WriteList(Connection connection, Streams streams, CancellationToken stop)
    {
        var rows = new List<(DateTimeOffset Submitted, string[] Cells)>();
        foreach (var study in (await StudyHandle.AllIds(connection, stop)).Select(id => new StudyHandle(connection, id, stop)))
        {
            try
            {
                if (await study.TryStatus() is { } status)
                {
                    rows.Add((status.Submitted, Row(status, connection)));
                    streams.Event("study", () => Describe(status, connection));
                    WarnOf(status.Damage);
                }
            }
            catch (DamageException damage)
            {
                rows.Add((DateTimeOffset.MaxValue, [study.Id, "", "damaged", "", "", "", ""]));
                streams.Event("study", () => new() { ["id"] = study.Id, ["state"] = "damaged" });
                WarnOf(damage.Message);
            }
        }

        var table = new TextTable(4, "Id", "Name", "State", "Submitted", "Done", "Failed", "Scenarios");
        rows.OrderBy(row => row.Submitted).ToList().ForEach(row => table.Add(row.Cells));
        table.WriteTo(streams.Out);

        void WarnOf(string? damage)
        {
            if (damage is not null)
            {
                streams.Warning($"{damage} {DamageAdvice}");
            }
        }
    }

    public static void WriteStatus(StudyStatus status, Connection connection, TextWriter output)
    {
        var tally = status.Tally;
        var percent = Math.Floor(100 * ShareDone(status, connection));
        var failed = tally.Failed > 0 ? $", {tally.Failed} failed" : "";
        (string Label, string? Value)[] lines =
        [
            ("Study", $"{status.Id} ({status.Name})"),
            ("State", StateOf(status, connection)),
            ("Scenarios", $"{tally.Counted} of {status.Scenarios} done ({percent}% of all periods){failed}"),
            ("Periods", string.Join(", ", BacktestSummary.Statuses.Zip(tally.PeriodsByStatus, (each, count) => $"{count} {Choices.NameOf(each)}"))),
            .. status.InFlight.OrderBy(silo => silo.Key, StringComparer.Ordinal)
                .Select(silo => ("Silo", $"{silo.Key} has {Text.Count(silo.Value, "scenario")}")),
            ("Held up", status.Phase == StudyPhase.Outdated ? "Another engine version began it. Its command now runs it again, as a new study." : status.Problem),
            ("Trace", status.TraceId),
        ];
        foreach (var (label, value) in lines.Where(line => line.Value is not null))
        {
            output.WriteLine($"{label,-10} {Streams.Printable(value!)}");
        }
    }

    public static JsonObject Describe(StudyStatus status, Connection connection) => new()
    {
        ["id"] = status.Id,
        ["name"] = status.Name,
        ["state"] = StateOf(status, connection),
        ["submitted"] = status.Submitted,
        ["scenarios"] = status.Scenarios,
        ["ended"] = status.Tally.Counted,
        ["failed"] = status.Tally.Failed,
        ["share"] = ShareDone(status, connection),
        ["on_cluster"] = !connection.IsEmbedded,
    };

    // An embedded study goes on only while its command does.
    public static string StateOf(StudyStatus status, Connection connection) => status switch
    {
        { Damage: not null, Phase: not StudyPhase.Deleting } => "damaged",
        { Phase: StudyPhase.Running or StudyPhase.Retrying } when connection.IsEmbedded && LiveRunOf(status, connection) is null => "interrupted",
        _ => Choices.NameOf(status.Phase),
    };

    private static double ShareDone(StudyStatus status, Connection connection) =>
        Math.Max(status.Progress, LiveRunOf(status, connection)?.Progress ?? 0);

    private static LiveRun? LiveRunOf(StudyStatus status, Connection connection) =>
        connection.Local?.Running() is { } run && run.StudyId == status.Id ? run : null;

    private static string[] Row(StudyStatus status, Connection connection)
    {
        string[] counts = status.Damage is null ? [$"{status.Tally.Counted}", $"{status.Tally.Failed}"] : ["", ""];
        return [status.Id, status.Name, StateOf(status, connection), $"{status.Submitted:yyyy-MM-dd HH:mm}Z", .. counts, $"{status.Scenarios}"];
    }
}
