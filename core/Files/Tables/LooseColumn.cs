namespace Portfolio.Core.Files.Tables;

/// <summary>A column that may hold numbers or text. It takes any cell, since it may never be used.</summary>
/// <param name="name">Its header.</param>
internal sealed class LooseColumn(string name)
{
    private const int Number = -1;

    private readonly List<double> _numbers = [];
    private readonly List<int> _codes = [];
    private readonly OrderedDictionary<string, int> _countsOfTexts = [];

    public string Name => name;

    /// <summary>Why it cannot be used at all, if that is known already.</summary>
    public string? Fault { get; set; }

    /// <summary>From a row under the header.</summary>
    public Unit? Unit { get; set; }

    public void Add(double value)
    {
        if (double.IsFinite(value))
        {
            _numbers.Add(value);
            _codes.Add(Number);
        }
        else
        {
            Add(Text.Of(value), usesPoint: false);
        }
    }

    /// <param name="cell">Cleaned.</param>
    /// <param name="usesPoint">Whether the file's decimal mark is known to be the point.</param>
    public void Add(ReadOnlySpan<char> cell, bool usesPoint)
    {
        if (usesPoint && cell is not ['0', >= '0' and <= '9', ..] && PlainNumber.TryRead(cell, out var value) && double.IsFinite(value))
        {
            Add(value);
            return;
        }

        var text = cell.ToString();
        _countsOfTexts.TryAdd(text, 0, out var code);
        _countsOfTexts.SetAt(code, _countsOfTexts.GetAt(code).Value + 1);
        _numbers.Add(double.NaN);
        _codes.Add(code);
    }

    /// <summary>Numbers, with NaN for an empty cell, or else labels if most cells are text. Throws for a word among numbers.</summary>
    public (double[]? Numbers, TextColumn? Labels) Read(Table table, DecimalMark mark)
    {
        if (Fault is not null)
        {
            throw new InputException($"{table.Path}: {Fault}");
        }

        var values = _countsOfTexts.Keys.Select(text => ValueOf(text, mark)).ToArray();
        var words = _countsOfTexts.Values.Where((_, code) => values[code] is null).Sum();
        var numbers = _codes.Count(code => code == Number || values[code] is { } value && !double.IsNaN(value));
        if (words > numbers || _countsOfTexts.Keys.Any(IsCode))
        {
            return (null, AsLabels(table));
        }

        var unit = _countsOfTexts.Keys.Any(text => text.Contains('%')) ? null : Unit;
        var read = _codes.Select((code, row) => code == Number ? _numbers[row] : values[code]!.Value);
        return words == 0 ? ([.. unit is null ? read : read.Select(unit.Scale)], null) : throw FirstWord();

        InputException FirstWord()
        {
            var row = _codes.FindIndex(code => code != Number && values[code] is null);
            return new($"{table.Place(row)}: {name} is {Text.Quote(TextAt(row))}, which is not a finite number, in a column of numbers.");
        }
    }

    // A leading zero is part of a code, and no part of a number.
    private static bool IsCode(string text) => text is ['0', _, ..] && text.All(char.IsAsciiDigit);

    // Null for a word.
    private static double? ValueOf(string text, DecimalMark mark) =>
        NumberText.IsBlank(text) || text.Equals("nan", StringComparison.OrdinalIgnoreCase) ? double.NaN
        : NumberText.Read(text, mark) is { } value && double.IsFinite(value) ? value
        : null;

    private string TextAt(int row) => _codes[row] == Number ? Text.Of(_numbers[row]) : _countsOfTexts.GetAt(_codes[row]).Key;

    private TextColumn AsLabels(Table table)
    {
        var labels = new TextColumn(new ColumnSpec(name, CellKind.Text));
        for (var row = 0; row < _codes.Count; row++)
        {
            try
            {
                labels.Add(TextAt(row), table.LineOf(row));
            }
            catch (InputException problem)
            {
                throw problem.At(table.Place(row));
            }
        }

        return labels;
    }
}
