using System.CommandLine;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Commands;

internal sealed class DeleteCommand : Command
{
    private readonly Streams _streams;
    private readonly Argument<string> _id = Flags.Study();
    private readonly Option<string> _project = Flags.Text(
        "--project", "NAME", "In place of a study, frees a project's record and what it keeps of deleted studies.");

    private readonly StoreArguments _store;

    public DeleteCommand(Streams streams)
        : base("delete", "Deletes a study, and the results and data that no other study or project uses.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        _id.Arity = ArgumentArity.ZeroOrOne;
        Add(_id);
        this.AddAll([_project, .. _store.Options]);
        SetAction(Run);
    }

    private async Task Run(ParseResult parsed, CancellationToken stop)
    {
        var (id, project) = (parsed.GetValue(_id), parsed.GetValue(_project));
        if (id is null == project is null)
        {
            throw new InputException("Give either a study's ID or --project NAME. See 'portfolio delete --help'.");
        }

        await using var connection = await _store.ConnectToDelete(parsed, stop);
        if (project is not null)
        {
            await new ProjectHandle(connection, project, stop).Delete();
            _streams.Out.WriteLine(
                $"The project {Streams.Printable(Text.Quote(project))} is deleted, with any reveal. Listed studies stay.");
            return;
        }

        var study = await StudyList.Find(connection, id!, stop);
        await study.Delete();
        _streams.Out.WriteLine($"Study {study.Id} is deleted.");
        if (await StudyList.Stored(connection, [study.Id], stop) is [{ Status: { Phase: StudyPhase.Retired } kept }])
        {
            _streams.Status($"The project {Text.Quote(kept.Facts.Project)} keeps its results. 'delete --project' frees them.");
        }
    }
}
