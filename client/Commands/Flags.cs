using System.CommandLine;
using System.Net;
using Portfolio.Core;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Commands;

/// <summary>Options whose values are checked like settings, so that every message has the same form.</summary>
internal static class Flags
{
    public static Option<string> Text(string name, string valueName, string description, bool isRequired = false) =>
        new(name) { HelpName = valueName, Description = description, Required = isRequired };

    public static Option<string[]> Repeated(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = $"{description} May be repeated." };

    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };

    public static Option<string[]> Set() => new("--set") { HelpName = "KEY=VALUE", Description = "Gives a setting one value; 'off' turns a limit off. May be repeated." };

    public static Option<bool> Json() => Switch("--json", "Prints JSON in place of text.");

    public static Argument<string> Study(string name = "ID") => new(name) { Description = "A study's id, the start of that, or its name." };

    public static Option<string> Workers() => Text("--workers", "N", "Threads for backtests. Default: one a core.");

    public static double? Number(this ParseResult parsed, Option<string> option, NumberRange range) => parsed.GetValue(option) is { } text ? range.Parse(option.Name, text) : null;

    public static int? Whole(this ParseResult parsed, Option<string> option, int least, int most) => (int?)parsed.Number(option, new NumberRange(least, most, IsWhole: true));

    public static int WorkerCount(this ParseResult parsed, Option<string> option) => parsed.Whole(option, 1, 4096) ?? Environment.ProcessorCount;

    public static IPAddress? Address(this ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        null => null,
        "localhost" => IPAddress.Loopback,
        var text when IPAddress.TryParse(text, out var address) => address,
        var text => throw new InputException($"{option.Name} is {Core.Text.Quote(text)}, and must be an IP address."),
    };

    public static T? Choice<T>(this ParseResult parsed, Option<string> option)
        where T : struct, Enum => parsed.GetValue(option) is { } text ? Choices.Parse<T>(option.Name, text) : null;

    /// <summary>The option's value, or else the environment variable's.</summary>
    public static string? ValueOr(this ParseResult parsed, Option<string> option, string variable) =>
        parsed.GetValue(option) ?? (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null);

    public static void AddAll(this Command command, params IEnumerable<Option> options) => options.ToList().ForEach(command.Add);

    /// <summary>For work that never looks at Ctrl-C itself. Its files get their names only at its end, so it can be abandoned.</summary>
    public static void SetStoppableAction(this Command command, Func<ParseResult, int> run) =>
        command.SetAction((parsed, stop) => Task.Run(() => run(parsed), stop).WaitAsync(stop));
}
