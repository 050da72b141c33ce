using System.CommandLine;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Client.Commands;

/// <summary>The options that settle what a file leaves open.</summary>
internal sealed class ReadingArguments
{
    private readonly Option<string> _dateOrder = Flags.Text("--date-order", "day-first|month-first", "For dates such as 01/02/2024, when no date in their column settles it.");
    private readonly Option<string> _decimal = Flags.Text("--decimal", "point|comma", "For numbers such as 1,234, when no number in their file settles it.");
    private readonly Option<string> _encoding = Flags.Text("--encoding", "NAME", "The code page of files that are not Unicode. Default: windows-1252.");
    private readonly Option<string> _timeZone = Flags.Text(
        "--time-zone", "ZONE", "The exchange's, such as Asia/Tokyo, for timestamps that are in another zone.");
    private readonly Option<string[]> _rename = Flags.Repeated(
        "--rename", "FROM=TO", "Reads a column under another name, in every table that has it.");
    private readonly Option<string[]> _where = Flags.Repeated(
        "--where", "COLUMN=VALUE", "Reads only the rows with this value, or with != those without it, in every table that has the column.");
    private readonly Option<string> _missingRisk = Flags.Text("--missing-risk", "error|exclude", "What to do with an asset that has no risk data on a date. Default: error.");

    public IEnumerable<Option> ForAnyFile => [_rename, _where, _dateOrder, _decimal, _encoding, _timeZone];

    public IEnumerable<Option> ForDataSets => [.. ForAnyFile, _missingRisk];

    public ReadingOptions Read(ParseResult parsed) => new(
        parsed.Choice<DateOrder>(_dateOrder),
        parsed.Choice<DecimalMark>(_decimal),
        parsed.GetValue(_encoding) is { } name ? TextFile.Named(name).WebName : null,
        parsed.Choice<MissingRisk>(_missingRisk))
    {
        TimeZone = parsed.GetValue(_timeZone) is { } zone ? Zone.Named(zone).Id : null,
        Edits = new(
            [.. (parsed.GetValue(_rename) ?? []).Select(Rename.Parse)],
            [.. (parsed.GetValue(_where) ?? []).Select(RowCondition.Parse)]),
    };
}
