using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Portfolio.Core.Files.Tables;

/// <summary>A file's table in memory, by column. A source adds each row's cells and then calls <see cref="Finish"/>.</summary>
/// <remarks>A cell at fault is reported and left empty, so that one pass finds every problem.</remarks>
internal sealed class Table
{
    /// <summary>An estimate from a file's size may be far too large, if the rest of it is not a table.</summary>
    private const int MostReservedCells = 1 << 24;

    /// <summary>Once many rows have been read, room for this many times as many is no great risk.</summary>
    private const double MostGrowth = 32;

    private readonly Findings _findings;
    private readonly ReadingOptions _options;
    private readonly NumberCells _numberCells;
    private readonly ColumnSpec?[] _specs;
    private readonly TextColumn?[] _texts;
    private readonly NumberColumn?[] _numbers;
    private readonly LooseColumn?[] _loose;
    private readonly List<int> _lines = [];
    private readonly ErrorCells _errorCells = new();
    private int _line;

    public Table(string path, Layout layout, ReadingOptions options, Findings findings)
    {
        var (header, lastOfSpec) = (layout.Header, new Dictionary<ColumnSpec, TextColumn>());
        (Path, Layout, _options, _findings) = (path, layout, options, findings);
        Filter = options.Edits.FilterFor(header.Cells);
        _numberCells = new NumberCells(path, options.Decimal, findings);
        _specs = [.. header.Cells.Select((_, position) => header.SpecAt(position))];
        _specs = Array.ConvertAll(_specs, spec => header.Schema.WithGaps.Contains(spec) ? spec! with { MayBeEmpty = true, NanIsEmpty = true } : spec);
        _loose = [.. _specs.Select((spec, position) => spec is { Kind: CellKind.Loose } ? new LooseColumn(header.Cells[position]) : null)];
        _texts = Array.ConvertAll(
            _specs, spec => spec is { Kind: CellKind.Text or CellKind.Date } ? lastOfSpec[spec] = new(spec,
            lastOfSpec.GetValueOrDefault(spec)) : null);
        _numbers = [.. _specs.Select((spec, position) => spec is { Kind: CellKind.Number } ? new NumberColumn(path, header.Cells[position], spec) : null)];
        UsedPositions = [.. Enumerable.Range(0, _specs.Length).Where(position => _specs[position] is not null)];
        foreach (var (found, meant) in header.LikelyMisspellings())
        {
            findings.Notice($"{path}: the column {Text.Quote(found)} is ignored. Did you mean '{meant}'?");
        }
    }

    public string Path { get; }

    public Layout Layout { get; }

    public Header Header => Layout.Header;

    /// <summary>A source adds only the rows that this keeps.</summary>
    public RowFilter Filter { get; }

    public int[] UsedPositions { get; }

    public int RowCount => _lines.Count;

    /// <summary>The positions of the columns that the schema does not name, less any that have no numbers.</summary>
    public int[] OtherPositions => [.. UsedPositions.Where(position => Header.Specs[position] is null && _numbers[position]!.HasNumbers)];

    /// <summary>The columns that the schema does not name, where it keeps them whatever they hold.</summary>
    public IEnumerable<LooseColumn> Loose => _loose.OfType<LooseColumn>();

    public DecimalMark Mark => _numberCells.Mark;

    /// <summary>In its cells, or in a row of units.</summary>
    public bool HasPercentSigns => _numbers.Any(column => column is { HasPercentSigns: true } or { Unit.Power: < 0 });

    public NumberColumn? NumberColumnAt(int position) => _numbers[position];

    public LooseColumn? LooseAt(int position) => _loose[position];

    /// <summary>The first cell of a column of numbers that is none.</summary>
    public string? FirstWordAt(int position) => _numbers[position]?.FirstWord;

    public bool Has(ColumnSpec spec) => Header.Specs.Contains(spec);

    public TextColumn Texts(ColumnSpec spec) => TextsAt(Array.IndexOf(Header.Specs, spec));

    public TextColumn TextsAt(int position) => _texts[position]!;

    public ReadOnlySpan<double> Numbers(ColumnSpec spec) => NumbersAt(Array.IndexOf(Header.Specs, spec));

    public ReadOnlySpan<double> NumbersAt(int position) => CollectionsMarshal.AsSpan(_numbers[position]!.Values);

    /// <summary>Each value of a text column with its row. A repeat is an error that gives both lines.</summary>
    public SortedDictionary<string, int> RowsByKey(ColumnSpec spec, Findings findings)
    {
        var (keys, rowOf) = (Texts(spec), new SortedDictionary<string, int>(StringComparer.Ordinal));
        foreach (var row in Enumerable.Range(0, RowCount).Where(row => keys[row].Length > 0 && !rowOf.TryAdd(keys[row], row)))
        {
            findings.Error($"{Place(row)}: {Text.Quote(keys[row])} is already on line {LineOf(rowOf[keys[row]])}.", $"repeat {Path}");
        }

        return rowOf;
    }

    public int LineOf(int row) => _lines[row];

    /// <summary>The file and line of a row, for a message.</summary>
    public string Place(int row) => $"{Path}, line {_lines[row]}";

    /// <summary>Makes room for about this many rows, which spares copying as the columns grow.</summary>
    public void Reserve(double estimate)
    {
        var rows = (int)Math.Min(estimate, Math.Max(MostReservedCells / UsedPositions.Length, MostGrowth * RowCount));
        _lines.EnsureCapacity(rows);
        foreach (var position in UsedPositions)
        {
            _texts[position]?.Reserve(rows);
            _numbers[position]?.Values.EnsureCapacity(rows);
        }
    }

    public void BeginRow(int line) => _lines.Add(_line = line);

    /// <summary>Begins a row, has its cells added, and gives any refusal the row's place.</summary>
    public void AddRow(int line, Action addCells)
    {
        try
        {
            BeginRow(line);
            addCells();
        }
        catch (InputException problem)
        {
            throw problem.At($"{Path}, line {line}");
        }
    }

    public bool IsNumber(int position) => _numbers[position] is not null || _loose[position] is not null;

    /// <summary>Adds a typed number by its invariant text, which leaves no doubt about the decimal mark.</summary>
    public void AddFigure(int position, string figure)
    {
        if (IsNumber(position))
        {
            Add(position, double.Parse(figure, CultureInfo.InvariantCulture));
        }
        else
        {
            Add(position, figure);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int position, ReadOnlySpan<char> cell)
    {
        if (cell is ['#', ..] && ErrorCells.IsVendors(cell)
            && _specs[position] is { MayBeEmpty: true, Kind: CellKind.Number or CellKind.Date })
        {
            AddError(position, cell.ToString());
            return;
        }

        if (_numbers[position] is { } numbers)
        {
            _numberCells.Add(numbers, cell, _line);
            return;
        }

        var text = CellText.Clean(cell);
        if (_loose[position] is { } loose)
        {
            loose.Add(text, _numberCells.UsesPoint);
            return;
        }

        if (text.IsEmpty && _specs[position] is { MayBeEmpty: false } spec)
        {
            ReportEmpty(spec);
        }

        _texts[position]!.Add(_specs[position] is { MayBeEmpty: true, Kind: CellKind.Date } && IsNoDate(text) ? [] : text, _line);
    }

    /// <summary>Adds a cell that holds an error such as #REF!, as an empty one where the column may have those.</summary>
    public void AddError(int position, string error)
    {
        if (_specs[position]!.MayBeEmpty)
        {
            _errorCells.Add(RowCount - 1, position, error);
            Add(position, "");
        }
        else
        {
            _findings.Error($"{Path}, line {_line}: {Header.Cells[position]} holds the error {Text.Quote(error)}.", $"error cell {Path}");
            _numbers[position]?.Values.Add(double.NaN);
            _texts[position]?.Add([], _line);
        }
    }

    /// <summary>Adds a cell that a typed file holds as a number. An id saved that way becomes its digits.</summary>
    public void Add(int position, double value)
    {
        if (_numbers[position] is { } numbers)
        {
            numbers.Add(value, _line);
        }
        else if (_loose[position] is { } loose)
        {
            loose.Add(value);
        }
        else
        {
            Add(position, double.IsNaN(value) ? "" : Text.Of(value));
        }
    }

    public Table Finish(bool favoursPoint = true)
    {
        _numberCells.Finish(favoursPoint);
        Array.ForEach(_numbers, column => column?.ApplyUnit());
        foreach (var (position, column) in _numbers.Index().Where(each => each.Item?.Faults is not null))
        {
            if (Header.Specs[position] is null && !column!.HasNumbers)
            {
                _findings.Notice($"{Path}: the column {Text.Quote(Header.Cells[position])} has no numbers, and is ignored.", $"notes {Path}");
            }
            else
            {
                _findings.Merge(column!.Faults!);
            }
        }

        foreach (var twin in Loose.GroupBy(column => column.Name).Where(twins => twins.Count() > 1).SelectMany(twins => twins))
        {
            twin.Fault = $"the header has the column {Text.Quote(twin.Name)} twice.";
        }

        foreach (var siblings in _texts.OfType<TextColumn>()
            .Where(column => column.Spec.Kind == CellKind.Date).GroupBy(column => column.Spec))
        {
            var dates = DateColumn.Resolve(siblings.First(), Path, _options, _findings);
            siblings.ToList().ForEach(column => column.Dates = dates);
        }

        _errorCells.Report(this, _findings);
        if (RowCount > 0 || Layout.MayBeEmpty || (Filter.HasDroppedRows && _options.IsOneOfMany))
        {
            return this;
        }

        if (Filter.HasDroppedRows)
        {
            throw new InputException($"{Path}: no row is left by {Filter.Describe()}.");
        }

        // Every row may have been refused.
        throw new InputException(_findings.Errors.FirstOrDefault(error => error.StartsWith($"{Path}, line", StringComparison.Ordinal))
            ?? $"{Path}: the file has a header and no rows.");
    }

    private static bool IsNoDate(ReadOnlySpan<char> text) =>
        text is not [>= '0' and <= '9', ..] && (NumberText.IsBlank(text) || text is "NaT" or "NaN" or "nan");

    private void ReportEmpty(ColumnSpec spec) => _findings.Error($"{Path}, line {_line}: {spec.Name} is empty.", $"empty {Path} {spec.Name}");
}
