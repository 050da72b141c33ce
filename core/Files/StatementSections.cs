using System.Text.RegularExpressions;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

/// <summary>Follows a broker's file through its titles and repeated headers. A title is known only from the second reading on.</summary>
internal sealed partial class StatementSections(TableEdits edits)
{
    private readonly HashSet<string> _titles = [];
    private readonly HashSet<string> _summarised = [];

    public int Count { get; private set; } = 1;

    /// <summary>Whether one of an asset's rows calls itself a total.</summary>
    public bool HasSummary(string asset) => _summarised.Contains(asset);

    /// <summary>Starts a reading, and gives what tells the kind of each of its rows.</summary>
    /// <param name="header">That of the first section.</param>
    /// <param name="kindOf">For a row within a section.</param>
    public Func<string[], RowKind> Begin(Header header, Func<string[], RowKind> kindOf)
    {
        Count = 1;
        string? title = null;
        return row =>
        {
            var filled = Array.FindAll(row, cell => cell.Length > 0);
            var names = edits.Renamed(row, []);
            if (names.Where(cell => cell.Length > 0).SequenceEqual(header.Cells.Where(cell => cell.Length > 0)))
            {
                Count++;
                _titles.UnionWith(title is null ? [] : [title]);
                return RowKind.Note;
            }

            if (IsHeader(names))
            {
                return row.Any(cell => cell.Contains("transaction", StringComparison.OrdinalIgnoreCase)) ? RowKind.End
                    : throw new InputException("the file has several tables, and another starts here. Keep the one of positions.");
            }

            if (row.Any(Summary().IsMatch) && row.ElementAtOrDefault(header.PositionOf(PositionRows.Asset)) is { } asset)
            {
                _summarised.Add(asset);
            }

            title = filled is [] ? title : filled is [var only] ? only : null;
            return filled is [var lone] && _titles.Contains(lone) ? RowKind.Note : kindOf(row);
        };
    }

    private static bool IsHeader(string[] row) => row.Count(cell => cell.Length > 0) > 1 && !row.Any(cell => cell.Any(char.IsAsciiDigit))
        && new Header(new([PositionRows.Asset]), row).IsComplete;

    [GeneratedRegex("^(summary|(sub-?)?total)$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();
}
