namespace Portfolio.Core.Files.Tables;

/// <summary>A row read as the header of one kind of table.</summary>
internal sealed class Header
{
    /// <summary>How many rows of titles and notes may come before the header.</summary>
    public const int MostTitleRows = 50;

    private readonly string[] _keys;
    private readonly List<ColumnSpec> _missing = [];
    private string?[]? _keysOfMoney;

    /// <summary>The cells must be cleaned, and only once: a second time would take an id's own apostrophe.</summary>
    public Header(TableSchema schema, IReadOnlyList<string> cells)
    {
        (Schema, Cells) = (schema, [.. cells]);
        _keys = Array.ConvertAll(Cells, Text.Normalise);
        Specs = new ColumnSpec?[Cells.Length];
        foreach (var spec in schema.Columns)
        {
            string[] names = spec.Name == ColumnSpec.Asset.Name && schema.IdName is { } first ? [first, .. spec.Names] : [.. spec.Names];
            var position = schema.Renamed.IntersectBy(names.Select(Text.Normalise), Text.Normalise).Concat(names)
                .SelectMany(name => PositionsOf(Text.Normalise(name), spec.Money))
                .Concat(Enumerable.Range(0, spec.Pattern is null ? 0 : Cells.Length).Where(at => spec.Pattern!.IsMatch(Cells[at])))
                .FirstOrDefault(at => at >= 0 && Specs[at] is null, -1);
            position = position < 0 && spec == schema.Index && Cells is ["", not "", ..] ? 0 : position;
            if (position >= 0)
            {
                Specs[position] = spec;
            }
            else if (!spec.IsOptional && !schema.Optional.Contains(spec))
            {
                _missing.Add(spec);
            }
        }
    }

    /// <summary>For a layout whose columns were worked out from more than one row of names.</summary>
    public Header(string[] cells, ColumnSpec?[] specs) => (Schema, Cells, Specs, _keys) = (new TableSchema([]), cells, specs, cells);

    public TableSchema Schema { get; }

    public string[] Cells { get; }

    /// <summary>The named column at each position, if any.</summary>
    public ColumnSpec?[] Specs { get; }

    // A cell such as "Date:" labels a note above the table.
    public bool IsComplete => _missing.Count == 0 && !Cells[0].EndsWith(':') && !IsOfAnotherKind
        && Cells.Count(cell => cell.Length > 0) + (Cells is ["", ..] && Specs[0] is not null ? 1 : 0) > 1;

    // Only its name and first aliases, since a short one such as ID can be a ticker.
    private bool IsOfAnotherKind => Schema.Unless is { } spec && spec.Aliases.Take(3).Prepend(spec.Name).Any(name => _keys.Contains(Text.Normalise(name)));

    private int Matches => Specs.Count(spec => spec is not null);

    public static string Cleaned(string cell) => CellText.Clean(cell.AsSpan().Trim('\uFEFF')).ToString();

    /// <summary>Whether a cell is one of some names, whatever currency it ends in.</summary>
    public static bool IsAmong(string cell, string[] names) =>
        names.Select(Text.Normalise).Contains(Text.Normalise(Unit.Ending(cell)?.Name ?? cell));

    /// <summary>The first row that is a header of one of the schemas, earlier schemas first.</summary>
    /// <param name="path">The file, for messages.</param>
    /// <param name="schemas">The kinds of table that the file may be.</param>
    /// <param name="rows">The first rows, each once for every way of splitting it, with its line and a tag of the caller's.</param>
    /// <param name="edits">The user's names for columns.</param>
    public static (Header Header, int Line, T Tag) Find<T>(
        string path, TableSchema[] schemas, IEnumerable<(IReadOnlyList<string> Cells, int Line, T Tag)> rows, TableEdits edits)
    {
        (Header Header, int Line, T Tag)? nearest = null;
        foreach (var (cells, line, tag) in rows.Where(row => row.Cells.Any(cell => !string.IsNullOrWhiteSpace(cell))))
        {
            var given = new List<string>();
            var names = edits.Renamed([.. cells.Select(Cleaned)], given);
            foreach (var header in schemas.Select(schema => new Header(schema with { Renamed = given }, names)))
            {
                if (header.IsComplete)
                {
                    header.CheckForRepeats($"{path}, line {line}");
                    return (header, line, tag);
                }

                var isNearer = nearest is not { } near || (header.Matches, header.Cells.Length).CompareTo((near.Header.Matches, near.Header.Cells.Length)) > 0;
                nearest = isNearer ? (header, line, tag) : nearest;
            }
        }

        throw nearest is var (closest, at, _) ? closest.Incomplete().At($"{path}, line {at}") : new InputException($"{path}: the file is empty.");
    }

    /// <summary>For a refusal.</summary>
    public static string HowToName(ColumnSpec spec) =>
        $"To read another column as '{spec.AdvisedName}', add {Rename.Flag("COLUMN", spec.AdvisedName)}. {spec.Otherwise}".TrimEnd();

    /// <summary>For a refusal.</summary>
    public string ListCells() => Text.Sample([.. Cells.Where(cell => cell.Length > 0).Select(cell => Text.Quote(Printable(cell)))], 24);

    /// <summary>Negative when the header lacks it.</summary>
    public int PositionOf(ColumnSpec spec) => Array.IndexOf(Specs, spec);

    /// <summary>How the cells at a position are read; null for a column that is ignored.</summary>
    public ColumnSpec? SpecAt(int position) => Specs[position] ?? (Cells[position].Length > 0 && !IsRowNumbers(position) ? Schema.Others : null);

    /// <summary>Ignored columns whose names are close to an absent optional one, which would silently turn its limits off.</summary>
    public IEnumerable<(string Found, string Meant)> LikelyMisspellings() =>
        from spec in Schema.Columns.Except(Specs.OfType<ColumnSpec>())
        where spec.Kind != CellKind.Loose
        from position in Enumerable.Range(0, Cells.Length)
        where SpecAt(position) is null or { Kind: CellKind.Loose } && _keys[position].Length > 3 && Fastenshtein.Levenshtein.Distance(_keys[position], Text.Normalise(spec.Name)) <= 1 + (spec.Name.Length / 8)
        select (Cells[position], spec.Name);

    // Best first. Negative for none.
    private int[] PositionsOf(string key, Money money)
    {
        var plain = Array.IndexOf(_keys, key);
        if (money == Money.None)
        {
            return [plain];
        }

        _keysOfMoney ??= Array.ConvertAll(Cells, cell => Unit.Ending(cell) is var (name, _) ? Text.Normalise(name) : null);
        var inOneCurrency = Array.IndexOf(_keysOfMoney, key);
        return money == Money.Amount ? [inOneCurrency, plain] : [plain, inOneCurrency];
    }

    private bool IsRowNumbers(int position) => position == 0 && _keys[0] == "unnamed0";

    private static string Printable(string cell) => string.Concat(cell.Select(letter => char.IsControl(letter) ? '?' : letter));

    private InputException Incomplete()
    {
        var names = _missing.Select(spec => $"'{spec.Name}'").ToList();
        return new InputException(names.Count == 0
            ? $"the header has only {ListCells()}, and needs more columns."
            : $"the header has no column {Text.List(names, "or")}. It has {ListCells()}. {HowToName(_missing[0])}");
    }

    public void CheckForRepeats(string place)
    {
        var named = _keys.Where((_, position) => Specs[position] is { Kind: not CellKind.Loose }).ToHashSet();
        var seen = new HashSet<string>();
        for (var position = 0; position < Cells.Length; position++)
        {
            var isNamed = Cells[position].Length > 0 && named.Contains(_keys[position]);
            if ((isNamed || SpecAt(position) is { Kind: not CellKind.Loose }) && !seen.Add(isNamed ? _keys[position] : Cells[position]))
            {
                throw new InputException($"{place}: the header has the column {Text.Quote(Cells[position])} twice.");
            }
        }

        if (Schema.Others is { } others && Enumerable.Range(0, Cells.Length).Count(position => SpecAt(position) == others) > others.MostValues)
        {
            throw new InputException($"{place}: the header has more than {others.MostValues:N0} {others.Name} columns, which is the limit.");
        }
    }
}
