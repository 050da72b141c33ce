using System.Runtime.InteropServices;

namespace Portfolio.Core.Files.Tables;

/// <summary>A column of text or dates. Each distinct value is kept once, and rows hold its code.</summary>
/// <param name="spec">What it may hold.</param>
/// <param name="sibling">Another column whose values it shares, as a file's many columns of dates do.</param>
internal sealed class TextColumn(ColumnSpec spec, TextColumn? sibling = null)
{
    public const int Empty = -1;

    private readonly Dictionary<string, int> _codeOf = sibling?._codeOf ?? new(StringComparer.Ordinal);
    private readonly List<string> _values = sibling?._values ?? [];
    private readonly List<int> _firstLines = sibling?._firstLines ?? [];
    private readonly List<int> _codes = [];
    private int _last;
    private int _expected;

    public ColumnSpec Spec => spec;

    public IReadOnlyList<string> Values => _values;

    /// <summary>The line on which each value first appears.</summary>
    public IReadOnlyList<int> FirstLines => _firstLines;

    public ReadOnlySpan<int> Codes => CollectionsMarshal.AsSpan(_codes);

    /// <summary>For a column of dates, the date of each value; null for one that is no date.</summary>
    public DateOnly?[] Dates { get; set; } = [];

    public string this[int row] => _codes[row] == Empty ? "" : _values[_codes[row]];

    public DateOnly? DateAt(int row) => _codes[row] == Empty ? null : Dates[_codes[row]];

    /// <summary>The rows of each of its values, in order.</summary>
    public int[][] RowsByValue()
    {
        var counts = new int[_values.Count];
        foreach (var code in _codes.Where(code => code != Empty))
        {
            counts[code]++;
        }

        var rows = Array.ConvertAll(counts, count => new int[count]);
        for (var row = _codes.Count - 1; row >= 0; row--)
        {
            if (_codes[row] is not Empty and var code)
            {
                rows[code][--counts[code]] = row;
            }
        }

        return rows;
    }

    public void Reserve(int rows) => _codes.EnsureCapacity(rows);

    public void Add(ReadOnlySpan<char> text, int line)
    {
        // Sorted files repeat a value or go on to the next, and comparing is cheaper than hashing.
        var values = CollectionsMarshal.AsSpan(_values);
        var code = (uint)_expected < (uint)values.Length && text.SequenceEqual(values[_expected]) ? _expected : text.IsEmpty ? Empty : LookUp(text, line);
        _codes.Add(code);
        (_last, _expected) = (code, code == _last ? code : code + 1);
    }

    private int LookUp(ReadOnlySpan<char> text, int line)
    {
        if (_codeOf.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out var code))
        {
            return code;
        }

        if (text.Length > spec.MostLength)
        {
            throw new InputException(
                $"the {spec.Name} {Text.Quote(text)} is longer than {spec.MostLength:N0} characters, which is the limit.");
        }

        if (_values.Count == spec.MostValues)
        {
            throw new InputException($"the column '{spec.Name}' has more than {spec.MostValues:N0} different values, which is the limit.");
        }

        _values.Add(text.ToString());
        _firstLines.Add(line);
        return _codeOf[_values[^1]] = _values.Count - 1;
    }
}
