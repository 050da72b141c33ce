using System.Text.RegularExpressions;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>What a panel's files have beside their column of prices: a better column, or what adjusts that one.</summary>
internal sealed partial class QuotedPrices
{
    private readonly Dictionary<ColumnSpec, (string Name, PanelDraft Draft)> _asides = [];
    private readonly SortedSet<string> _ignored = new(StringComparer.Ordinal);
    private string? _rival;

    /// <summary>The column that prices came from, if it may not be adjusted.</summary>
    public string? Field { get; private set; }

    /// <param name="path">The file, for messages.</param>
    /// <param name="field">The name of the column that is read.</param>
    /// <param name="beside">The names of those that are not.</param>
    public void Note(string path, string field, IReadOnlyCollection<string> beside)
    {
        if (Quantity.IsAdjusted(field))
        {
            return;
        }

        if (Quantity.IsLastTrade(field) && beside.FirstOrDefault(IsClose) is { } close)
        {
            throw new InputException(
                $"{path}: it has the last trade in {Text.Quote(field)}, and {Text.Quote(close)} may be the close. "
                + $"Say which is the price, with {Rename.Flag(close, "close")} or {Rename.Flag(field, "close")}.");
        }

        _ignored.UnionWith(beside.Where(name => Adjusting().IsMatch(Text.Normalise(name))));
        _rival ??= beside.FirstOrDefault(IsClose);
        var hasRival = _rival is not null || (Text.Normalise(field) == "value" && beside.Any(OfTrading().IsMatch));
        Field ??= Quantity.MayBeUnadjusted(field) || _ignored.Count > 0 || hasRival ? field : null;
    }

    /// <summary>Takes a column of <see cref="PriceAdjustments.Columns"/>, and gives a way to add each asset's rows of it.</summary>
    public Action<string, int[]?> Aside(Table table, int position, string name, int dates)
    {
        var (spec, unheard) = (table.Header.Specs[position]!, new Findings());
        if (unheard.Attempt(() => table.LooseAt(position)!.Read(table, table.Mark).Numbers) is not { } values)
        {
            _ignored.Add(name);
            return (_, _) => { };
        }

        values = Array.ConvertAll(values, value => PriceAdjustments.Plainly(spec, value));
        _asides.TryAdd(spec, (name, new PanelDraft(Quantity.Alphas, unheard)));
        return (asset, rows) => _asides[spec].Draft.Add(table, asset, table.TextsAt(dates).DateAt, values, rows);
    }

    public void Merge(QuotedPrices other, string path)
    {
        (Field, _rival) = (Field ?? other.Field, _rival ?? other._rival);
        _ignored.UnionWith(other._ignored);
        foreach (var (spec, aside) in other._asides.Where(aside => !_asides.TryAdd(aside.Key, aside.Value)))
        {
            _asides[spec].Draft.Merge(aside.Draft, path);
        }
    }

    public List<Aside> ToAsides(string path) =>
        [.. _asides.Select(aside => new Aside(aside.Key, aside.Value.Name, aside.Value.Draft.ToPanel(path)))];

    /// <summary>Says what was assumed. Where prices are adjusted here, <see cref="PriceAdjustments"/> says the rest.</summary>
    public void Tell(string path, Findings findings)
    {
        if (Field is null || (_asides.Count > 0 && _ignored.Count == 0))
        {
            return;
        }

        var ignored = Text.Sample([.. _ignored.Select(name => Text.Quote(name))]);
        var unused = _ignored.Count == 0 ? "" : $" They are not adjusted with {ignored}, and may need to be.";
        var assumed = _asides.Count > 0 ? "" : ", and taken to be adjusted for splits and dividends";
        var other = _rival ?? "COLUMN";
        var flag = Rename.Flag(other, Text.Normalise(other) == "close" ? "raw_close" : "close");
        findings.Notice($"{path}: prices are read from {Text.Quote(Field)}{assumed}.{unused} To use another column, add {flag}.");
    }

    private static bool IsClose(string name) => Text.Normalise(name) is var key && Close().IsMatch(key) && !OtherClose().IsMatch(key);

    [GeneratedRegex("adj|split|divid|^div|factor|coefficient|capitalgains")]
    private static partial Regex Adjusting();

    // Beside these, a value may be that of the day's trades.
    [GeneratedRegex("volume|vwap|qty|quantity|high|low", RegexOptions.IgnoreCase)]
    private static partial Regex OfTrading();

    [GeneratedRegex("clos|cls")]
    private static partial Regex Close();

    [GeneratedRegex("prev|prvs|prior|yest|^pre|time|date|bid|ask|vol|qty|size|chang|chg|52|1d")]
    private static partial Regex OtherClose();
}
