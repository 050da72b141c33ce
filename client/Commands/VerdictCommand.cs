using System.CommandLine;
using Portfolio.Client.Export;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;

namespace Portfolio.Client.Commands;

internal sealed class VerdictCommand : Command
{
    private readonly Streams _streams;
    private readonly Option<string> _project = Flags.Text("--project", "NAME", "The project.", isRequired: true);
    private readonly Option<bool> _json = Flags.Json();
    private readonly StoreArguments _store;

    public VerdictCommand(Streams streams)
        : base("verdict", "Judges all that a project has tried as one study, deleted studies included.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        this.AddAll([_project, _json, .. _store.Options]);
        SetAction(Run);
    }

    private async Task Run(ParseResult parsed, CancellationToken stop)
    {
        await using var connection = await _store.Visit(parsed, stop);
        var project = new ProjectHandle(connection, parsed.GetRequiredValue(_project), stop);
        var (results, record) = (await project.Judge(), await project.TryRead());
        if (record is not null && await project.Outsiders(record) is [_, ..] outsiders)
        {
            _streams.Warning($"This does not count {Text.Sample(outsiders)}, which ran before the project was deleted. 'resume' adds one.");
        }

        if (parsed.GetValue(_json))
        {
            var json = StudyRecord.Of(results);
            json["verdict"] = results.Verdict.InBrief;
            json["revealed"] = StudyJson.Of(record?.Revealed);
            StudyJson.Print(json, _streams.Out);
            return;
        }

        new ResultsText(results).Print(_streams);
        if (record is { Revealed: not null, Terms.HoldOut: { } date })
        {
            _streams.Status($"In this project, {StudyAccount.DescribeSeal(date, record)}.");
        }
    }
}
