using System.Globalization;
using System.Text;
using Fastenshtein;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files.DataSets;

/// <summary>A column of groups, such as sectors. A second spelling of a group would split it, and so silently loosen its limit.</summary>
internal sealed class GroupLabels
{
    private readonly TextColumn _column;
    private readonly string[] _labelByCode;

    /// <summary>Joins labels that differ only in case, spacing, a final stop or as 1 and 1.0 do. Points out others that are nearly alike.</summary>
    public GroupLabels(string path, string name, TextColumn column, Findings findings)
    {
        (_column, _labelByCode) = (column, [.. column.Values]);
        var counts = _column.Codes.ToArray().CountBy(code => code).ToDictionary();
        var groups = new List<string>();
        foreach (var spellings in Enumerable.Range(0, _labelByCode.Length).OrderByDescending(code => counts[code]).ThenBy(code => _column.Values[code], StringComparer.Ordinal).GroupBy(code => Key(_column.Values[code])))
        {
            var usual = _column.Values[spellings.First()];
            foreach (var code in spellings.Skip(1))
            {
                findings.Notice($"{path}, line {_column.FirstLines[code]}: the {name} {Text.Quote(_labelByCode[code])} is taken to be {Text.Quote(usual)}.", "spelling");
                _labelByCode[code] = usual;
            }

            if (groups.Count < InputLimits.Groups && groups.Find(other => AreNearlyAlike(Key(other), spellings.Key)) is { } twin)
            {
                findings.Notice($"{path}, line {_column.FirstLines[spellings.First()]}: {Text.Quote(usual)} and {Text.Quote(twin)} look alike, and count as separate groups.", "twins");
            }

            groups.Add(usual);
        }
    }

    public GroupLabels(Table table, ColumnSpec spec, Findings findings)
        : this(table.Path, spec.Name, table.Texts(spec), findings)
    {
    }

    public IReadOnlyCollection<string> All => [.. _labelByCode.Distinct()];

    public string this[int row] => _column.Codes[row] == TextColumn.Empty ? "" : _labelByCode[_column.Codes[row]];

    private static string Key(string label) => double.TryParse(label, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number) && double.IsInteger(number) && !label.StartsWith('0')
        ? Text.Of(number)
        // Full-width Latin letters lie at a fixed distance from the plain ones.
        : string.Concat(label.TrimEnd('.').Where(each => !char.IsWhiteSpace(each) && !char.IsControl(each)).Select(each => each is >= '\uFF01' and <= '\uFF5E' ? (char)(each - 0xFEE0) : each)).ToLowerInvariant();

    private static bool AreNearlyAlike(string first, string second) =>
        (Math.Min(first.Length, second.Length) > 7 && !first.Any(char.IsAsciiDigit) && Levenshtein.Distance(first, second) <= 2)
        || (!Ascii.IsValid(first + second) && Spellings.KeyOf(first) == Spellings.KeyOf(second));
}
