using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>The series of a panel as its files give them.</summary>
internal sealed class PanelDraft(Quantity quantity, Findings findings)
{
    /// <summary>A file of the wrong kind has an impossible value in every other cell.</summary>
    private const int MostPlaces = 10_000;

    /// <summary>A file for each date gives an asset one part a day, and each costs more than its value.</summary>
    private const int MostParts = 64;

    private readonly SortedDictionary<string, List<Series>> _parts = new(StringComparer.Ordinal);
    private readonly Dictionary<(string Asset, DateOnly Date), string> _places = [];

    public Quantity Quantity => quantity;

    public Findings Findings => findings;

    public Dictionary<string, Ending> Endings { get; } = [];

    public bool HasReturns { get; set; } = ReferenceEquals(quantity, Quantity.Returns);

    /// <summary>Whether the layout says what unit its returns are in.</summary>
    public bool HasKnownUnit { get; set; }

    public string? IdName { get; set; }

    public bool IsNamedByFiles { get; set; }

    public QuotedPrices Quoted { get; } = new();

    public PanelCurrencies Currencies { get; } = new();

    /// <summary>The first two rows that give one asset different values on one date.</summary>
    public (string Asset, int Line, int LaterLine)? FirstRepeat { get; private set; }

    // Two equal weights may be two positions.
    private bool IgnoresCopies => !ReferenceEquals(quantity, Quantity.Weights);

    /// <summary>An asset that the file names, whether or not it has values.</summary>
    public void Mention(string asset) => _parts.TryAdd(asset, []);

    /// <summary>Adds an asset's own column of a table, with any currency that its cells show.</summary>
    public void AddColumn(Table table, string asset, int datePosition, int position)
    {
        Add(table, asset, datePosition, table.NumbersAt(position));
        Currencies.Add(asset, MoneyColumn.OfOneAsset(table, position), Enumerable.Range(0, table.RowCount));
    }

    public void Add(Table table, string asset, int datePosition, ReadOnlySpan<double> values, int[]? rows = null) =>
        Add(table, asset, table.TextsAt(datePosition).DateAt, values, rows, table.TextsAt(datePosition));

    /// <param name="table">For the lines of its rows.</param>
    /// <param name="asset">Whose values they are.</param>
    /// <param name="dateAt">Each row's date.</param>
    /// <param name="values">Each row's value, or NaN.</param>
    /// <param name="rows">The asset's rows, in any order; null for all.</param>
    /// <param name="dateCells">The dates as they were written.</param>
    public void Add(
        Table table, string asset, Func<int, DateOnly?> dateAt, ReadOnlySpan<double> values, int[]? rows, TextColumn? dateCells = null)
    {
        // Day and row in one key, so that repeats stay in file order.
        var keys = new List<long>(rows?.Length ?? 0);
        for (var at = 0; at < (rows?.Length ?? values.Length); at++)
        {
            var row = rows?[at] ?? at;
            if (!double.IsNaN(values[row]) && dateAt(row) is { } date)
            {
                keys.Add(((long)date.DayNumber << 32) | (uint)row);
            }
            else if (!double.IsNaN(values[row]) && dateCells is not { Spec.MayBeEmpty: false } && dateCells?[row] is null or "")
            {
                findings.Error($"{table.Place(row)}: {Text.Quote(asset)} has a value and no date.", $"no date {table.Path}");
            }
        }

        keys.Sort();
        var (series, hasRepeats) = (new Series(new DateOnly[keys.Count], new double[keys.Count]), false);
        for (var at = 0; at < keys.Count; at++)
        {
            var (date, row) = (DateOnly.FromDayNumber((int)(keys[at] >> 32)), (int)keys[at]);
            (series.Dates[at], series.Values[at]) = (date, values[row]);
            var isRepeat = at > 0 && series.Dates[at - 1] == date;
            hasRepeats |= isRepeat;
            if (isRepeat && !(IgnoresCopies && series.Values[at - 1] == values[row]))
            {
                FirstRepeat ??= (asset, table.LineOf((int)keys[at - 1]), table.LineOf(row));
                var fact = $"{Text.Of(date)} is already on line {table.LineOf((int)keys[at - 1])}, for {Text.Quote(asset)}";
                findings.Error($"{table.Place(row)}: {fact}. Give one value for each asset and day.", "repeat");
            }

            if (!quantity.IsValid(values[row]) && _places.Count < MostPlaces)
            {
                _places[(asset, date)] = table.Place(row);
            }
        }

        Mention(asset);
        _parts[asset].Add(hasRepeats ? series.Distinct() : series);
    }

    /// <summary>Takes in another file of the same panel.</summary>
    public void Merge(PanelDraft other, string path)
    {
        if (_parts.Count > 0 && other._parts.Count > 0 && HasReturns != other.HasReturns)
        {
            throw new InputException($"{path}: some of its files have prices and others returns. Give one kind.");
        }

        if (other._parts.Count > 0)
        {
            (HasReturns, HasKnownUnit) = (other.HasReturns, other.HasKnownUnit);
        }

        (IdName, IsNamedByFiles) = (IdName ?? other.IdName, other.IsNamedByFiles);
        Quoted.Merge(other.Quoted, path);
        Currencies.Merge(other.Currencies);
        other.Endings.ToList().ForEach(ending => Endings[ending.Key] = ending.Value);
        other._places.Take(MostPlaces - _places.Count).ToList().ForEach(place => _places[place.Key] = place.Value);
        foreach (var (asset, parts) in other._parts)
        {
            Mention(asset);
            _parts[asset].AddRange(parts);
            _parts[asset] = _parts[asset].Count > MostParts ? [Joined(asset, _parts[asset], path)] : _parts[asset];
        }

        if (_parts.Count > InputLimits.AssetsInAll)
        {
            throw new InputException($"{path}: it has more than {InputLimits.AssetsInAll:N0} assets, which is the limit.");
        }
    }

    public Panel ToPanel(string path) => Panel.Of(path, _parts.Select(asset => (asset.Key, Joined(asset.Key, asset.Value, path)))) with
    {
        Endings = Endings,
        Places = _places,
        HasReturns = HasReturns,
        HasKnownUnit = HasKnownUnit,
        IdName = IdName,
        QuotedField = Quoted.Field,
        Asides = Quoted.ToAsides(path),
        IsNamedByFiles = IsNamedByFiles,
    };

    private Series Joined(string asset, List<Series> parts, string path)
    {
        if (parts is [var only])
        {
            return only;
        }

        var joined = IgnoresCopies ? Series.Join(parts).Distinct() : Series.Join(parts);
        if (joined.FirstRepeat() is { } date)
        {
            findings.Error($"{path}: {Text.Quote(asset)} has more than one value for {Text.Of(date)} in its files.", $"repeat {path}");
            findings.ErrorOnce(
                $"{path}: if each file is one asset's, and those are its columns, "
                + $"name the wanted one with {Rename.Flag("COLUMN", quantity.Value.AdvisedName)}.");
        }

        return joined;
    }
}
