using System.Text.RegularExpressions;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>A field and a ticker joined in each column's name, either way round: Close_AAPL, AAPL.Adjusted, ('Close', 'AAPL').</summary>
internal static partial class JoinedNames
{
    private const string Separators = " _.-|:/(),[]";
    private const int LongestField = 32;

    /// <summary>These are as often part of a name, as in Small Value.</summary>
    private static readonly string[] Ambiguous = ["value", "cap", "vol"];

    /// <summary>These alone do not show that the names have fields, as in Momentum High.</summary>
    private static readonly string[] Inconclusive = [.. Ambiguous, "high", "low"];

    public static PanelLayout? Recognise(string path, Layout wide, HeaderBlock? block, Quantity quantity)
    {
        var (cells, dates) = (wide.Header.Cells, wide.Header.PositionOf(Quantity.Date));
        int[] positions =
            [.. Enumerable.Range(0, cells.Length).Where(position => position != dates && FieldNames.Given(cells[position]).Length > 0)];
        // In "rf (%)" or "rf_pct", what follows the name is a unit.
        if (quantity.IsNamedByUser && positions.Any(position => Unit.IsPercentIn(cells[position])))
        {
            return null;
        }

        var parts = Split([.. positions.Select(position => cells[position])], quantity);
        var columns = positions.Where(position => parts.ContainsKey(cells[position]))
            .Select(position => new FieldColumn(position, dates, parts[cells[position]].Asset, parts[cells[position]].Field)).ToList();
        var strays = positions.Where(position => !parts.ContainsKey(cells[position]) && block?.HoldsWords(position) != true)
            .Select(position => Text.Quote(cells[position])).ToList();
        var hasSeveralFields = columns.GroupBy(column => column.Asset).Any(asset => asset.Count() > 1);
        var bareTickers = columns.Select(column => column.Asset).Intersect(cells).Count();
        var isShown = columns.Exists(column => FieldNames.IsKnown(column.Key, quantity) && !Inconclusive.Contains(column.Key));
        var isThroughout = strays.Count == 0 || hasSeveralFields || bareTickers > 1;
        if (!isShown || !isThroughout || 2 * (columns.Count + bareTickers) <= positions.Length)
        {
            return null;
        }

        return strays.Count == 0
            ? FieldColumns.Layout("a field and a ticker in each column's name", columns, (path, wide.Line, cells.Length), quantity)
            : throw new InputException(
                $"{path}: most columns name a field and a ticker, as {Text.Quote(cells[columns[0].Position])} does, "
                + $"but not {Text.Sample(strays)}. Name them alike, or remove them.");
    }

    /// <summary>The names that split, all the same way round. A field that is not known is told by most tickers having it.</summary>
    public static Dictionary<string, (string Asset, string Field)> Split(string[] names, Quantity quantity)
    {
        var (fieldFirst, fieldLast) = (Split(names, quantity, isFieldFirst: true), Split(names, quantity, isFieldFirst: false));
        // With tickers such as LOW and OPEN, every name can split both ways.
        return new[] { fieldLast, fieldFirst }.MaxBy(parts => (parts.Count, parts.Values.Count(part => IsKnown(part.Field))))!;

        bool IsKnown(string field) => FieldNames.IsKnown(FieldNames.KeyOf(field), quantity);
    }

    private static Dictionary<string, (string Asset, string Field)> Split(string[] names, Quantity quantity, bool isFieldFirst)
    {
        var parts = new Dictionary<string, (string Asset, string Field)>();
        Add(cut => FieldNames.KeyOf(cut.Field) is var key && FieldNames.IsKnown(key, quantity) && !Ambiguous.Contains(key));
        var assets = parts.Values.Select(part => part.Asset).ToHashSet();
        var owners = names.Distinct().SelectMany(name => Cuts(name, isFieldFirst))
            .Where(cut => assets.Contains(cut.Asset)).ToLookup(cut => cut.Field);
        Add(cut => assets.Contains(cut.Asset) && 2 * owners[cut.Field].Count() > assets.Count);
        return parts;

        void Add(Func<(string Asset, string Field), bool> fits)
        {
            foreach (var name in names.Where(name => !parts.ContainsKey(name)))
            {
                if (Cuts(name, isFieldFirst).Where(fits).OrderByDescending(cut => Text.Normalise(cut.Field).Length)
                    .ThenBy(cut => cut.Field.Length).ToList() is [var best, ..])
                {
                    parts[name] = best;
                }
            }
        }
    }

    private static IEnumerable<(string Asset, string Field)> Cuts(string name, bool isFieldFirst)
    {
        name = Tuple().Match(name) is { Success: true, Groups: [_, var first, var second] } ? $"{first.Value}|{second.Value}" : name;
        for (var at = 1; at < name.Length && name.Length <= InputLimits.IdLength; at++)
        {
            var isSeparator = Separators.Contains(name[at]) && !(isFieldFirst && Separators.Contains(name[at - 1]));
            var isCamelHump = char.IsUpper(name[at]) && (isFieldFirst
                ? char.IsLower(name[at - 1])
                : at + 1 < name.Length && char.IsLower(name[at + 1]) && !Separators.Contains(name[at - 1]));
            var (left, right) = (name[..at], isSeparator ? name[(at + 1)..] : name[at..]);
            var (asset, field) = isFieldFirst
                ? (right.TrimStart(' ', '-', '_', '|', '(', '[').TrimEnd(')', ']'), left)
                : (left.TrimEnd(' ', '-', '_', '|'), right.Trim(' ', ')', ']'));
            var isGlued = char.IsLetterOrDigit(name[at - 1])
                && FieldNames.IsOfABar(field.ToLowerInvariant()) && !name.Any(Separators.Contains);
            if ((isSeparator || isCamelHump || isGlued) && asset.Length > 0 && field.Length is > 0 and <= LongestField)
            {
                yield return (asset, field);
            }
        }
    }

    [GeneratedRegex("""^\(\s*['"](.*)['"],\s*['"](.*)['"]\s*\)$""")]
    private static partial Regex Tuple();
}
