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

    /// <summary>The column that prices came from, if it may not be adjusted.</summary>
    public string? DoubtfulField { get; private set; }

    public void NoteField(string field, string[]? beside = null)
    {
        var isUnadjusted = Quantity.MayBeUnadjusted(field) || beside?.Any(Quantity.IsAdjusted) == true;
        DoubtfulField ??= ReferenceEquals(quantity, Quantity.Prices) && isUnadjusted && !Quantity.IsAdjusted(field) ? field : null;
    }

    /// <summary>An asset that the file names, whether or not it has values.</summary>
    public void Mention(string asset) => _parts.TryAdd(asset, []);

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
        var series = new Series(new DateOnly[keys.Count], new double[keys.Count]);
        for (var at = 0; at < keys.Count; at++)
        {
            var (date, row) = (DateOnly.FromDayNumber((int)(keys[at] >> 32)), (int)keys[at]);
            (series.Dates[at], series.Values[at]) = (date, values[row]);
            if (at > 0 && series.Dates[at - 1] == date)
            {
                var fact = $"{Text.Of(date)} is already on line {table.LineOf((int)keys[at - 1])}, for {Text.Quote(asset)}";
                findings.Error($"{table.Place(row)}: {fact}. Give one value for each asset and day.", $"repeat {table.Path}");
            }

            if (!quantity.IsValid(values[row]) && _places.Count < MostPlaces)
            {
                _places[(asset, date)] = table.Place(row);
            }
        }

        Mention(asset);
        _parts[asset].Add(series);
    }

    /// <summary>Takes in another file of the same panel.</summary>
    public void Merge(PanelDraft other, string path)
    {
        if (_parts.Count > 0 && HasReturns != other.HasReturns)
        {
            throw new InputException($"{path}: some of its files have prices and others returns. Give one kind.");
        }

        (HasReturns, HasKnownUnit) = (other.HasReturns, other.HasKnownUnit);
        (IdName, DoubtfulField) = (IdName ?? other.IdName, DoubtfulField ?? other.DoubtfulField);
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
    };

    private Series Joined(string asset, List<Series> parts, string path)
    {
        if (parts is [var only])
        {
            return only;
        }

        var joined = Series.Join(parts);
        if (joined.FirstRepeat() is { } date)
        {
            findings.Error($"{path}: {Text.Quote(asset)} has more than one value for {Text.Of(date)} in its files.", $"repeat {path}");
        }

        return joined;
    }
}
