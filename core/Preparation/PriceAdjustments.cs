using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation;

/// <summary>The values that stand beside a file's prices in one column, such as its splits.</summary>
/// <param name="Spec">One of <see cref="PriceAdjustments.Columns"/>.</param>
/// <param name="Name">Its header.</param>
/// <param name="Values">By asset and date.</param>
internal sealed record Aside(ColumnSpec Spec, string Name, Panel Values);

/// <summary>Turns quoted prices into a holder's growth, with the factors, splits and dividends that stand beside them.</summary>
/// <remarks>Each later price is scaled, and no earlier one, so nothing looks ahead.</remarks>
internal sealed class PriceAdjustments(Panel prices)
{
    public static readonly ColumnSpec Factor = Column(
        "adj_factor", "adjustment factor", "adjust factor", "adjusted factor", "cum adj factor", "cumulative adjustment factor",
        "price adjustment factor", "ajexdi", "ajexm", "cfacpr");

    public static readonly ColumnSpec ReturnFactor = Column("trfd", "trfm", "total return factor");

    public static readonly ColumnSpec Splits = Column(
        "split_ratio", "stock splits", "stock split", "split factor", "split coefficient", "8. split coefficient", "splits", "split");

    public static readonly ColumnSpec Dividends = Column(
        "dividend", "dividends", "ex dividend", "div cash", "cash dividend", "dividend amount", "7. dividend amount",
        "dividend per share", "dps", "divamt", "divd", "div") with
    {
        Money = Money.Price,
    };

    /// <summary>Best first: where one has an event, those after it are taken to tell of the same.</summary>
    public static readonly ColumnSpec[] Columns = [Factor, ReturnFactor, Splits, Dividends];

    /// <summary>Monthly rows have a quarterly dividend in one of three. Any more is a yield or a running total.</summary>
    private const double MostRowsWithEvents = 0.4;

    private const double LargestUsualPayment = 1.25;

    private readonly List<PriceEvent> _events = [];

    private bool IsSaidToBeRaw => Text.Normalise(prices.QuotedField!) is "rawclose";

    // It has these names beside a close that it has already adjusted.
    private bool IsFromYfinance =>
        prices.Asides is [{ Name: "Dividends" }] || prices.Asides.Any(aside => Text.Normalise(aside.Name) == "stocksplits");

    public static Panel Apply(Panel prices, Findings findings)
    {
        if (prices.Asides.Count == 0)
        {
            return prices;
        }

        var adjustments = new PriceAdjustments(prices);
        var used = adjustments.TakeAll();
        adjustments.Tell(used, findings);
        var events = adjustments._events.ToLookup(each => each.Asset);
        return prices.Select((asset, series) => Adjusted(series, events[asset]));
    }

    /// <summary>A cell with 0 for "nothing today", as a ratio of 1 or as no dividend. An empty factor is only a gap.</summary>
    public static double Plainly(ColumnSpec spec, double value)
    {
        var isNothing = value == 0 || (spec == Splits && double.IsNaN(value));
        return !isNothing ? value : spec == Dividends ? double.NaN : 1;
    }

    private static ColumnSpec Column(string name, params string[] aliases) =>
        new(name, CellKind.Loose, aliases) { IsOptional = true, MayBeEmpty = true };

    private static Series Adjusted(Series series, IEnumerable<PriceEvent> events)
    {
        var (growths, scale) = (events.ToLookup(each => each.At, each => each.Growth), 1.0);
        return series with { Values = [.. series.Values.Select((price, at) => price * (scale = growths[at].Aggregate(scale, Product)))] };

        static double Product(double left, double right) => left * right;
    }

    // A running factor stays at its new value, and a day's own goes back to 1.
    private static bool IsRunning(Aside aside) => aside.Values.ByAsset.Values
        .SelectMany(series => series.Values.Zip(series.Values.Skip(1)))
        .Any(pair => pair is (not 1, not 1) && (aside.Spec != Splits || pair.First == pair.Second));

    // A factor that rises with each payout multiplies the price, and one that falls divides it.
    private static int UsualPower(List<PriceEvent> events) => 2 * events.Count(each => each.Growth < 1) > events.Count ? -1 : 1;

    private List<Aside> TakeAll()
    {
        var (used, covered, areRaw) = (new List<Aside>(), new HashSet<(string Asset, int At)>(), IsSaidToBeRaw || !IsFromYfinance);
        foreach (var aside in prices.Asides.OrderBy(aside => Array.IndexOf(Columns, aside.Spec)))
        {
            var (isFactor, isCash) = (aside.Spec == Factor || aside.Spec == ReturnFactor, aside.Spec == Dividends);
            var events = EventsOf(aside, isRunning: !isCash && IsRunning(aside))
                .FindAll(each => isFactor || !covered.Contains((each.Asset, each.At)));
            if (isCash && used.Exists(earlier => earlier.Spec == ReturnFactor))
            {
                // That factor has them all, perhaps on other days.
                events.Clear();
            }

            var shown = isCash ? PriceEvent.ShownByDividends(events, prices) : PriceEvent.ShownBySplits(events, prices);
            areRaw = (IsSaidToBeRaw && isCash) || (shown is null ? areRaw : shown != 0);
            if (!areRaw || (isCash && !IsSaidToBeRaw && shown is null && !ArePayments(events)))
            {
                continue;
            }

            var power = isCash ? 1 : shown ?? (aside.Spec == Factor ? UsualPower(events) : 1);
            _events.AddRange(events.Select(each => power > 0 ? each : each with { Growth = 1 / each.Growth }));
            covered.UnionWith(events.Where(_ => isFactor).Select(each => (each.Asset, each.At)));
            used.Add(aside);
        }

        return used;
    }

    // Not a yield, a running total, or pence beside pounds.
    private bool ArePayments(List<PriceEvent> events) =>
        events.Count <= MostRowsWithEvents * prices.ByAsset.Values.Sum(series => (long)series.Values.Length)
        && 2 * events.Count(each => each.Growth > LargestUsualPayment) <= events.Count;

    private List<PriceEvent> EventsOf(Aside aside, bool isRunning)
    {
        var events = new List<PriceEvent>();
        foreach (var (asset, all) in aside.Values.ByAsset.Where(each => prices.ByAsset.ContainsKey(each.Key)))
        {
            var (quotes, series) = (prices.ByAsset[asset], all.Where((_, value) => value > 0));
            for (var number = isRunning ? 1 : 0; number < series.Values.Length; number++)
            {
                // At the first price on or after its date.
                var (at, value) = (quotes.IndexAsOf(series.Dates[number].AddDays(-1)) + 1, series.Values[number]);
                if (at == 0 || at == quotes.Values.Length || quotes.Values[at] <= 0)
                {
                    continue;
                }

                var change = isRunning ? value / series.Values[number - 1] : value;
                var growth = aside.Spec == Dividends ? 1 + (value / quotes.Values[at]) : change;
                if (growth != 1)
                {
                    events.Add(new PriceEvent(asset, at, growth));
                }
            }
        }

        return events;
    }

    private void Tell(List<Aside> used, Findings findings)
    {
        var field = prices.QuotedField!;
        if (used.Count > 0)
        {
            var lacksDividends = used.TrueForAll(aside => aside.Spec == Splits)
                || (used is [var only] && only.Spec == Factor && only.Name.ToLowerInvariant() is "ajexdi" or "ajexm" or "cfacpr");
            var lacking = lacksDividends ? " That leaves out dividends."
                : used.TrueForAll(aside => aside.Spec == Dividends) ? " They are taken to allow for splits."
                : "";
            findings.Notice(
                $"{prices.Path}: prices are read from {Text.Quote(field)}, and adjusted with {Names(used)}.{lacking} "
                + $"If they are adjusted already, add {Rename.Flag(field, "adjusted_price")}.");
        }

        if (prices.Asides.Except(used).ToList() is [_, ..] unused)
        {
            findings.Notice(
                $"{prices.Path}: prices are read from {Text.Quote(field)}, and taken to allow for {Names(unused)} already. "
                + $"If they do not, add {Rename.Flag(field, "raw_close")}.");
        }

        static string Names(List<Aside> asides) => Text.List(asides.ConvertAll(aside => Text.Quote(aside.Name)));
    }
}
