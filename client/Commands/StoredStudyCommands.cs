using System.CommandLine;
using Portfolio.Client.Export;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Commands;

/// <summary>list, status, export, cancel and delete.</summary>
internal static class StoredStudyCommands
{
    public static IEnumerable<Command> All(Streams streams)
    {
        var export = new ExportArguments(isFolderRequired: true);
        var watch = Flags.Switch("--watch", "First follows it on the cluster until it is no longer running.");
        return
        [
            List(streams),
            OnStudy("status", "Shows how far a study has come.", [watch],
                (study, parsed) => Status(study, parsed.GetValue(watch), streams)),
            OnStudy("export", "Writes a study's results, also while it is part-finished.", export.Options, (study, parsed) => Export(study, export.Read(parsed), streams)),
            OnStudy("cancel", "Stops a study and keeps its finished work.", [], (study, _) => Cancel(study, streams)),
            OnStudy("delete", "Deletes a study, and the results and data that no other study uses.", [], (study, _) => Delete(study, streams.Out), isVisit: false),
        ];
    }

    private static Command OnStudy(
        string name, string description, IEnumerable<Option> options, Func<StudyHandle, ParseResult, Task<int>> run, bool isVisit = true)
    {
        var (store, id) = (new StoreArguments(), new Argument<string>("ID") { Description = "The study's id, or the start of it." });
        var command = new Command(name, description) { id };
        command.AddAll([.. options, .. store.Options]);
        command.SetAction(async (parsed, stop) =>
        {
            await using var connection = await (isVisit ? store.Visit(parsed, stop) : store.Connect(parsed, workers: 0, stop));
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
            await using var connection = await store.Visit(parsed, stop);
            await StudyAccount.WriteList(connection, streams, stop);
        });
        return command;
    }

    private static async Task<int> Status(StudyHandle study, bool watches, Streams streams)
    {
        if (watches)
        {
            _ = study.Connection.IsEmbedded
                ? throw new InputException("--watch needs --cluster: a study in a state folder goes on only in the command that runs it.")
                : await StudyProgress.Show(streams, study.Watch);
        }

        var status = await SoundStatus(study);
        StudyAccount.WriteStatus(status, study.Connection, streams.Out);
        streams.Event("study", () => StudyAccount.Describe(status, study.Connection));
        return ExitCode.Success;
    }

    private static async Task<int> Export(StudyHandle study, ExportRequest request, Streams streams)
    {
        using var output = new OutputFolder(request.Folder);
        await new StudyExport(study, request, streams).WriteTo(output);
        return ExitCode.Success;
    }

    private static async Task<int> Cancel(StudyHandle study, Streams streams)
    {
        await study.Cancel();
        var status = await SoundStatus(study);
        var state = StudyAccount.StateOf(status, study.Connection);
        streams.Event("study", () => StudyAccount.Describe(status, study.Connection));
        streams.Out.WriteLine(
            $"Study {study.Id} is {state}, with {status.Tally.Counted} of {Text.Count(status.Scenarios, "scenario")} done.");
        return ExitCode.Success;
    }

    private static async Task<int> Delete(StudyHandle study, TextWriter output)
    {
        await study.Delete();
        output.WriteLine($"Study {study.Id} is deleted.");
        return ExitCode.Success;
    }

    private static async Task<StudyStatus> SoundStatus(StudyHandle study) =>
        await study.Status() is var status && status.Damage is { } damage ? throw new DamageException(damage) : status;
}
