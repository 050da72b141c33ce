using System.CommandLine;
using System.Text.Json.Nodes;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Commands;

internal sealed class StatusCommand : Command
{
    private readonly Streams _streams;
    private readonly Argument<string> _id = Flags.Study();
    private readonly Option<bool> _watch = Flags.Switch("--watch", "First follows it on the cluster until it is no longer running.");
    private readonly Option<bool> _json = Flags.Json();
    private readonly StoreArguments _store;

    public StatusCommand(Streams streams)
        : base("status", "Shows how far a study has come, who leads, and its project's verdict.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        Add(_id);
        this.AddAll([_watch, _json, .. _store.Options]);
        SetAction(Run);
    }

    private static async Task<ProjectStatus?> ProjectOf(StudyHandle study, StudyStatus status)
    {
        if (study.ProjectOf(status) is not { } project)
        {
            return null;
        }

        var (own, record) = (await study.VerdictInBrief(status), await project.TryRead());
        return record?.Studies.Contains(study.Id) == true ? new(own, await project.VerdictInBrief(), record) : new(own, null, null);
    }

    private async Task Run(ParseResult parsed, CancellationToken stop)
    {
        await using var connection = await _store.Visit(parsed, stop);
        var study = await StudyList.Find(connection, parsed.GetRequiredValue(_id), stop);
        if (parsed.GetValue(_watch))
        {
            _ = connection.IsEmbedded
                ? throw new InputException("--watch needs --cluster: a study in a state folder goes on only in the command that runs it.")
                : await StudyRun.Follow(study, _streams);
        }

        var status = await study.SoundStatus();
        var (info, project) = (StudyInfo.Of(status, connection), await ProjectOf(study, status));
        _streams.Event("study", Describe);
        if (parsed.GetValue(_json))
        {
            StudyJson.Print(Describe(), _streams.Out);
        }
        else
        {
            StudyAccount.WriteStatus(info, status, project, _streams.Out);
        }

        JsonObject Describe()
        {
            var json = StudyJson.Of(info, !connection.IsEmbedded);
            json["verdict"] = StudyJson.Of(project?.Own);
            json["project_verdict"] = StudyJson.Of(project?.Pooled);
            json["revealed"] = StudyJson.Of(project?.Record?.Revealed);
            return json;
        }
    }
}
