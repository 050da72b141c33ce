using System.Collections.Concurrent;
using System.Text.RegularExpressions;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a column under another name.</summary>
internal sealed record Rename(string From, string To)
{
    public static Rename Parse(string text) => text.LastIndexOf('=') is >= 0 and var at
        && new Rename(text[..at].Trim(), text[(at + 1)..].Trim()) is { From.Length: > 0, To.Length: > 0 } rename
        ? rename
        : throw new InputException($"--rename is {Text.Quote(text)}. Write it as FROM=TO, such as Schluss=close.");

    /// <summary>The flag as a user would type it, for a message.</summary>
    public static string Flag(string from, string to) => $"--rename \"{from}={to}\"";
}

/// <summary>Keeps the rows that have a value in a column, or else those that lack it.</summary>
internal sealed record RowCondition(string Column, string Value, bool IsNegated)
{
    public static RowCondition Parse(string text) => text.Split('=', 2, StringSplitOptions.TrimEntries) switch
    {
        [[_, .., '!'] column, var value] => new(column[..^1].TrimEnd(), value, IsNegated: true),
        [[not '!', ..] column, var value] => new(column, value, IsNegated: false),
        _ => throw new InputException($"--where is {Text.Quote(text)}. Write it as COLUMN=VALUE or COLUMN!=VALUE, such as SERIES=EQ."),
    };

    /// <summary>The flag as a user would type it, for a message.</summary>
    public override string ToString() => $"--where \"{Column}{(IsNegated ? "!=" : "=")}{Value}\"";
}

/// <summary>The user's --rename and --where. Each applies to every table that has its column.</summary>
internal sealed class TableEdits(IReadOnlyList<Rename> renames, IReadOnlyList<RowCondition> conditions)
{
    public static readonly TableEdits None = new([], []);

    private const int LeastTickers = 4;

    // Files are read in parallel.
    private readonly ConcurrentDictionary<object, bool> _used = new();

    public IReadOnlyList<Rename> Renames => renames;

    public IReadOnlyList<RowCondition> Conditions => conditions;

    private bool IsEmpty => renames.Count + conditions.Count == 0;

    /// <summary>Both, less what the fallback says of a column that this names too.</summary>
    public TableEdits Over(TableEdits fallback)
    {
        if (IsEmpty || fallback.IsEmpty)
        {
            return IsEmpty ? fallback : this;
        }

        return new(
            [.. renames, .. fallback.Renames.ExceptBy(renames.Select(rename => rename.From), rename => rename.From)],
            [.. conditions, .. fallback.Conditions.Where(other => !conditions.Any(own => IsAlike(own.Column, other.Column)))]);
    }

    /// <summary>A row that may be a header, under its new names.</summary>
    /// <param name="cells">Cleaned.</param>
    /// <param name="given">Takes the names that were given.</param>
    public string[] Renamed(string[] cells, ICollection<string> given)
    {
        var renamed = renames.Count == 0 ? cells : [.. cells];
        foreach (var rename in renames)
        {
            var changes = NewNames(cells, rename);
            foreach (var position in Enumerable.Range(0, changes.Count > 0 ? cells.Length : 0))
            {
                // A column that had the new name steps aside. A ticker does not, so that two of one name are refused.
                var isReplaced = renamed[position] == cells[position] && IsAlike(cells[position], rename.To) && rename.To.Any(char.IsLower);
                renamed[position] = changes.GetValueOrDefault(position, isReplaced ? $"former {cells[position]}" : renamed[position]);
            }

            if (changes.Count > 0)
            {
                _used[rename] = true;
                given.Add(rename.To);
            }
        }

        return renamed;
    }

    /// <summary>The conditions on a table's columns, under their old names or their new ones.</summary>
    public RowFilter FilterFor(string[] header)
    {
        var found = new List<(int Position, RowCondition Condition)>();
        foreach (var condition in conditions)
        {
            var position = Array.FindIndex(header, cell => IsAlike(cell, condition.Column));
            if (position < 0 && renames.FirstOrDefault(rename => IsAlike(rename.From, condition.Column)) is { } rename)
            {
                position = _used.ContainsKey(rename) ? Array.IndexOf(header, rename.To) : -1;
            }

            if (position >= 0)
            {
                found.Add((position, condition));
                _used[condition] = true;
            }
        }

        return new RowFilter(found);
    }

    /// <summary>Once every table is read. A misspelt condition would leave in the rows that it was meant to keep out.</summary>
    public void NoteUnused(Findings findings)
    {
        var isAllRead = findings.ErrorCount == 0;
        foreach (var condition in conditions.Where(condition => isAllRead && !_used.ContainsKey(condition)))
        {
            findings.Error($"{condition}: no table has the column {Text.Quote(condition.Column)}.");
        }

        foreach (var rename in renames.Where(rename => !_used.ContainsKey(rename)))
        {
            findings.Notice($"{Rename.Flag(rename.From, rename.To)} changes nothing: no table has the column {Text.Quote(rename.From)}.");
        }
    }

    // By position.
    private static Dictionary<int, string> NewNames(string[] cells, Rename rename)
    {
        // In another spelling only where it is needed, since DATA beside a column of dates is a ticker.
        var isExact = cells.Contains(rename.From) || cells.Any(cell => IsAlike(cell, rename.To));
        var whole = cells.Index().Where(cell => isExact ? cell.Item == rename.From : IsAlike(cell.Item, rename.From)).ToList();
        if (whole.Count > 0)
        {
            return whole.ToDictionary(cell => cell.Index, _ => rename.To);
        }

        // A field that is joined to each ticker, as in AAPL_Schluss or ('Schluss', 'AAPL').
        var field = $"(?<=^|[_.|:']){Regex.Escape(rename.From)}(?=$|[_.|:'])";
        var joined = cells.Index()
            .Where(cell => cell.Item.Contains(rename.From, StringComparison.Ordinal) && Regex.IsMatch(cell.Item, field));
        return joined.Count() < LeastTickers
            ? []
            : joined.ToDictionary(cell => cell.Index, cell => Regex.Replace(cell.Item, field, _ => rename.To));
    }

    private static bool IsAlike(string cell, string name) =>
        cell == name || (Text.Normalise(name) is { Length: > 0 } key && Text.Normalise(cell) == key);
}
