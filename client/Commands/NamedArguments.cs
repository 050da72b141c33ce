using System.CommandLine;
using Portfolio.Core;
using Portfolio.Core.Preparation;

namespace Portfolio.Client.Commands;

/// <summary>Flags of the form NAME=VALUE that each add a column to the universe, so that no two may share a name.</summary>
internal sealed class NamedArguments(ParseResult parsed)
{
    private readonly HashSet<string> _seen = [];

    public List<(string Name, string Value)> Of(Option<string[]> option, string example)
    {
        return [.. (parsed.GetValue(option) ?? []).Select(argument => argument.Split('=', 2, StringSplitOptions.TrimEntries) switch
        {
            [var name, _] when CarriedColumns.IsReserved(name) =>
                throw Problem(argument, $"the universe has its own {name}. Choose another name."),
            [var name, _] when !_seen.Add(Text.Normalise(name)) => throw Problem(argument, $"{name} is given twice."),
            [[var first, ..] name, { Length: > 0 } value] when char.IsLetter(first) => (name, value),
            _ => throw Problem(argument, $"write it as {option.HelpName}, such as {example}, with a name that starts with a letter."),
        })];

        InputException Problem(string argument, string cause) => new InputException(cause).At($"{option.Name} {argument}");
    }
}
