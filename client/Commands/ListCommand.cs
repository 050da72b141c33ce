using System.CommandLine;
using System.Text.Json.Nodes;
using Portfolio.Client.Terminal;

namespace Portfolio.Client.Commands;

internal sealed class ListCommand : Command
{
    private readonly Streams _streams;
    private readonly Option<string> _owner = Flags.Text("--owner", "NAME", "Only this person's.");
    private readonly Option<string> _project = Flags.Text("--project", "NAME", "Only this project's.");
    private readonly Option<string[]> _tags = new("--tag") { HelpName = "TAG", Description = "Only those with this tag. May be repeated." };
    private readonly Option<string> _status = Flags.Text("--status", "STATE", "Only those in this state, such as running.");
    private readonly Option<bool> _json = Flags.Json();
    private readonly StoreArguments _store;

    public ListCommand(Streams streams)
        : base("list", "Lists the stored studies.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        this.AddAll([_owner, _project, _tags, _status, _json, .. _store.Options]);
        SetAction(Run);
    }

    private async Task Run(ParseResult parsed, CancellationToken stop)
    {
        var filter = new StudyFilter
        {
            Owner = parsed.GetValue(_owner),
            Project = parsed.GetValue(_project),
            Tags = parsed.GetValue(_tags) ?? [],
            State = parsed.Choice<StudyState>(_status),
        };
        await using var connection = await _store.Visit(parsed, stop);
        var studies = await new PortfolioClient(connection).Listed(filter, stop);
        foreach (var study in studies)
        {
            _streams.Event("study", () => StudyJson.Of(study, !connection.IsEmbedded));
            if (study.Damage is { } damage)
            {
                _streams.Warning($"{damage} {StudyAccount.DamageAdvice}");
            }
        }

        if (parsed.GetValue(_json))
        {
            StudyJson.Print(new JsonArray([.. studies.Select(study => StudyJson.Of(study, !connection.IsEmbedded))]), _streams.Out);
        }
        else
        {
            StudyAccount.WriteList(studies, _streams.Out);
        }
    }
}
