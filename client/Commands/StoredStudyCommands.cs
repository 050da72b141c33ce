using System.CommandLine;
using Portfolio.Client.Export;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Core.Settings;
using Portfolio.Grains.Studies;

namespace Portfolio.Client.Commands;

/// <summary>list, status, export, cancel and delete.</summary>
internal static class StoredStudyCommands
{
    public static IEnumerable<Command> All(Streams streams)
    {
        var export = new ExportArguments(isFolderRequired: true);
        return
        [
            List(streams),
            OnStudy("status", "Shows how far a study has come.", [], (study, _) => Status(study, streams.Out)),
            OnStudy("export", "Writes a study's results, also while it is part-finished.", export.Options, (study, parsed) => Export(study, export.Read(parsed), streams)),
            OnStudy("cancel", "Stops a study and keeps its finished work.", [], (study, _) => Cancel(study, streams.Out)),
            OnStudy("delete", "Deletes a study, and the results and data that no other study uses.", [], (study, _) => Delete(study, streams.Out)),
        ];
    }

    private static Command OnStudy(string name, string description, IEnumerable<Option> options, Func<StudyHandle, ParseResult, Task<int>> run)
    {
        var (store, id) = (new StoreArguments(), new Argument<string>("ID") { Description = "The study's id, or the start of it." });
        var command = new Command(name, description) { id };
        command.AddAll([.. options, .. store.Options]);
        command.SetAction(async (parsed, stop) =>
        {
            await using var connection = await store.Connect(parsed, workers: 1, stop);
            return await run(await StudyHandle.Find(connection, parsed.GetRequiredValue(id), stop), parsed);
        });
        return command;
    }

    private static Command List(Streams streams)
    {
        var (store, command) = (new StoreArguments(), new Command("list", "Lists the stored studies."));
        command.AddAll(store.Options);
        command.SetAction(async (parsed, stop) =>
        {
            await using var connection = await store.Connect(parsed, workers: 1, stop);
            var table = new TextTable(4, "Id", "Name", "State", "Submitted", "Done", "Failed", "Scenarios");
            foreach (var study in (await StudyHandle.AllIds(connection, stop)).Select(id => new StudyHandle(connection, id, stop)))
            {
                if (await study.TryStatus() is { } status)
                {
                    table.Add(status.Id, status.Name, StateOf(status, study), $"{status.Submitted:yyyy-MM-dd HH:mm}Z", $"{status.Tally.Counted}", $"{status.Tally.Failed}", $"{status.Scenarios}");
                }
            }

            table.WriteTo(streams.Out);
        });
        return command;
    }

    // An embedded silo works only for the command that started it.
    private static string StateOf(StudyStatus status, StudyHandle study) =>
        study.Connection.IsEmbedded && status.Phase is StudyPhase.Running or StudyPhase.Retrying ? "interrupted" : Choices.NameOf(status.Phase);

    private static async Task<int> Status(StudyHandle study, TextWriter output)
    {
        var status = await study.Status();
        (string Label, string? Value)[] lines =
        [
            ("Study", $"{status.Id} ({status.Name})"),
            ("State", StateOf(status, study)),
            ("Scenarios", $"{status.Tally.Counted} of {status.Scenarios} done ({Math.Floor(100 * status.Progress)}% of all periods){(status.Tally.Failed > 0 ? $", {status.Tally.Failed} failed" : "")}"),
            ("Periods", string.Join(", ", BacktestSummary.Statuses.Zip(status.Tally.PeriodsByStatus, (each, count) => $"{count} {Choices.NameOf(each)}"))),
            .. status.InFlight.OrderBy(silo => silo.Key, StringComparer.Ordinal).Select(silo => ("Silo", $"{silo.Key} has {Text.Count(silo.Value, "scenario")}")),
            ("Held up", status.Problem),
            ("Trace", status.TraceId),
        ];
        foreach (var (label, value) in lines.Where(line => line.Value is not null))
        {
            output.WriteLine($"{label,-10} {Streams.Printable(value!)}");
        }

        return ExitCode.Success;
    }

    private static async Task<int> Export(StudyHandle study, ExportRequest request, Streams streams)
    {
        using var output = new OutputFolder(request.Folder);
        await new StudyExport(study, request, streams).WriteTo(output);
        return ExitCode.Success;
    }

    private static async Task<int> Cancel(StudyHandle study, TextWriter output)
    {
        await study.Cancel();
        var status = await study.Status();
        output.WriteLine($"Study {study.Id} is {StateOf(status, study)}, with {status.Tally.Counted} of {Text.Count(status.Scenarios, "scenario")} done.");
        return ExitCode.Success;
    }

    private static async Task<int> Delete(StudyHandle study, TextWriter output)
    {
        await study.Delete();
        output.WriteLine($"Study {study.Id} is deleted.");
        return ExitCode.Success;
    }
}
