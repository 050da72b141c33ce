using System.CommandLine;
using Portfolio.Client.Export;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Commands;

/// <summary>show, export and cancel.</summary>
internal static class StoredStudyCommands
{
    public static IEnumerable<Command> All(Streams streams)
    {
        var export = new ExportArguments(isFolderRequired: true);
        var reveal = Flags.Switch("--reveal", "Unseals the held-out periods of its project, for all its studies and for good.");
        return
        [
            OnStudy("show", "Prints a study's file.", [], (study, _) => Show(study, streams.Out)),
            OnStudy("export", "Writes a study's results, also while it is part-finished.", [.. export.Options, reveal],
                (study, parsed) => Export(study, export.Read(parsed) with { Reveals = parsed.GetValue(reveal) }, streams)),
            OnStudy("cancel", "Stops a study and keeps its finished work.", [], (study, _) => Cancel(study, streams)),
        ];

        Command OnStudy(string name, string description, IEnumerable<Option> options, Func<StudyHandle, ParseResult, Task> run)
        {
            var (store, id) = (new StoreArguments(streams), Flags.Study());
            var command = new Command(name, description) { id };
            command.AddAll([.. options, .. store.Options]);
            command.SetAction(async (parsed, stop) =>
            {
                await using var connection = await store.Visit(parsed, stop);
                await run(await StudyList.Find(connection, parsed.GetRequiredValue(id), stop), parsed);
            });
            return command;
        }
    }

    private static async Task Show(StudyHandle study, TextWriter output) =>
        output.Write(StoredStudyFile.Of(await study.Sweep(), (await study.Status()).Card));

    private static async Task Export(StudyHandle study, ExportRequest request, Streams streams)
    {
        using var output = new OutputFolder(request.Folder);
        await new StudyExport(study, request, streams).WriteTo(output);
    }

    private static async Task Cancel(StudyHandle study, Streams streams)
    {
        await study.Cancel();
        var info = StudyInfo.Of(await study.SoundStatus(), study.Connection);
        streams.Event("study", () => StudyJson.Of(info, !study.Connection.IsEmbedded));
        streams.Out.WriteLine(
            $"Study {study.Id} is {Choices.NameOf(info.State)}, with {info.Ended} of {Text.Count(info.Scenarios, "scenario")} done.");
    }
}
