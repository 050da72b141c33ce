using System.CommandLine;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;

namespace Portfolio.Client.Commands;

internal sealed class ResumeCommand : Command
{
    private readonly Streams _streams;
    private readonly Argument<string> _id = Flags.Study();
    private readonly Option<bool> _detach = Flags.Switch("--detach", "Resumes it on the cluster, prints its id and returns.");
    private readonly Option<string> _workers = Flags.Workers();
    private readonly ExportArguments _export = new(isFolderRequired: false);
    private readonly StoreArguments _store;

    public ResumeCommand(Streams streams)
        : base("resume", "Goes on with a stored study and writes its results. It needs no file.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        Add(_id);
        this.AddAll([.. _export.Options, _detach, _workers, .. _store.Options]);
        SetAction(Run);
    }

    private async Task<int> Run(ParseResult parsed, CancellationToken stop)
    {
        var detaches = parsed.GetValue(_detach);
        if (detaches && _store.Cluster(parsed) is null)
        {
            throw new InputException(StudyRun.NoDetaching);
        }

        await using var connection = await _store.Connect(parsed, parsed.WorkerCount(_workers), stop, _store.Telemetry());
        var handle = await StudyList.Find(connection, parsed.GetRequiredValue(_id), stop);
        var study = await LoadedStudy.Stored(handle);
        StudyRun.Announce(study.Sweep, !connection.IsEmbedded, _streams);
        var request = _export.Read(parsed, StudyRun.UsualFolder(handle.Id));
        using var output = detaches ? null : new OutputFolder(request.Folder);
        return await new StudyRun(study, request, _streams).On(connection, output, stop);
    }
}
