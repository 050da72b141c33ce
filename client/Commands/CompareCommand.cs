using System.CommandLine;
using System.Text.Json.Nodes;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Commands;

internal sealed class CompareCommand : Command
{
    private readonly Streams _streams;
    private readonly Argument<string> _first = Flags.Study("A");
    private readonly Argument<string> _second = Flags.Study("B");
    private readonly Option<bool> _json = Flags.Json();
    private readonly StoreArguments _store;

    public CompareCommand(Streams streams)
        : base("compare", "Gives what differs between two studies, in settings, data and results.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        Add(_first);
        Add(_second);
        this.AddAll([_json, .. _store.Options]);
        SetAction(Run);
    }

    private static JsonObject JsonOf(Difference difference) => new()
    {
        ["part"] = difference.Part,
        ["name"] = difference.Name,
        ["a"] = JsonOf(difference.First),
        ["b"] = JsonOf(difference.Second),
    };

    private static JsonNode? JsonOf(object? value) => value is double number ? number : (string?)value;

    private static string TextOf(object? value) => value switch
    {
        double number => double.IsInteger(number) ? Text.Of(number) : Text.Brief(number),
        string text => RankingText.Cut(text),
        _ => "none",
    };

    private async Task Run(ParseResult parsed, CancellationToken stop)
    {
        await using var connection = await _store.Visit(parsed, stop);
        var first = await StudyList.Find(connection, parsed.GetRequiredValue(_first), stop);
        var second = await StudyList.Find(connection, parsed.GetRequiredValue(_second), stop);
        var differences = Comparison.Of(await first.Judge(), await second.Judge());
        if (parsed.GetValue(_json))
        {
            var rows = new JsonArray([.. differences.Select(JsonOf)]);
            StudyJson.Print(new JsonObject { ["a"] = first.Id, ["b"] = second.Id, ["differences"] = rows }, _streams.Out);
        }
        else if (differences is [])
        {
            _streams.Out.WriteLine("They have the same settings, data and results.");
        }
        else
        {
            var table = new TextTable(4, "", "", first.Id, second.Id);
            differences.ForEach(each => table.Add(each.Part, each.Name, TextOf(each.First), TextOf(each.Second)));
            table.WriteTo(_streams.Out);
        }
    }
}
