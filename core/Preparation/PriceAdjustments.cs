using Portfolio.Core.Files.Tables;
using Portfolio.Core.Numerics;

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
        "dividend", "dividends", "ex dividend", "div cash", "cash dividend", "dividend amount", "7. dividend amount", "divamt", "div");

    /// <summary>Best first: where one has an event, those after it are taken to tell of the same.</summary>
    public static readonly ColumnSpec[] Columns = [Factor, ReturnFactor, Splits, Dividends];

    /// <summary>A log change of this size shows in the prices, whatever the day's own move.</summary>
    private const double Plain = 0.15;

    /// <summary>Monthly rows have a quarterly dividend in one of three. Any more is a yield or a running total.</summary>
    private const double MostRowsWithEvents = 0.4;

    private readonly List<Event> _events = [];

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

    private static ColumnSpec Column(string name, params string[] aliases) =>
        new(name, CellKind.Loose, aliases) { IsOptional = true, MayBeEmpty = true };

    private static Series Adjusted(Series series, IEnumerable<Event> events)
    {
        var (growths, scale) = (events.ToLookup(each => each.At, each => each.Growth), 1.0);
        return series with { Values = [.. series.Values.Select((price, at) => price * (scale = growths[at].Aggregate(scale, Product)))] };

        static double Product(double left, double right) => left * right;
    }

    // A running factor stays at its new value, and a day's own goes back to 1.
    private static bool IsRunning(Panel factors) => factors.ByAsset.Values.Any(series =>
        series.Values.Zip(series.Values.Skip(1)).Any(pair => pair is (not (0 or 1), not (0 or 1))));

    // A factor that rises with each payout multiplies the price, and one that falls divides it.
    private static int UsualPower(List<Event> events) => 2 * events.Count(each => each.Growth < 1) > events.Count ? -1 : 1;

    private List<Aside> TakeAll()
    {
        var (used, covered) = (new List<Aside>(), new HashSet<(string Asset, int At)>());
        // yfinance has this name beside a close that it has already adjusted.
        var areRaw = !prices.Asides.Any(aside => Text.Normalise(aside.Name) == "stocksplits");
        foreach (var aside in prices.Asides.OrderBy(aside => Array.IndexOf(Columns, aside.Spec)))
        {
            var isFactor = aside.Spec == Factor || aside.Spec == ReturnFactor;
            var isRunning = aside.Spec != Dividends && IsRunning(aside.Values);
            var events = EventsOf(aside, isRunning).FindAll(each => isFactor || !covered.Contains((each.Asset, each.At)));
            var shown = aside.Spec == Dividends ? null : PowerShownBy(events);
            areRaw = shown is null ? areRaw : shown != 0;
            if (!areRaw || (aside.Spec == Dividends && events.Count > MostRowsWithEvents * PriceCount()))
            {
                continue;
            }

            var power = shown ?? (aside.Spec == Factor ? UsualPower(events) : 1);
            _events.AddRange(events.Select(each => power > 0 ? each : each with { Growth = 1 / each.Growth }));
            covered.UnionWith(events.Where(_ => isFactor).Select(each => (each.Asset, each.At)));
            used.Add(aside);
        }

        return used;
    }

    private long PriceCount() => prices.ByAsset.Values.Sum(series => (long)series.Values.Length);

    private List<Event> EventsOf(Aside aside, bool isRunning)
    {
        var events = new List<Event>();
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
                    events.Add(new Event(asset, at, growth));
                }
            }
        }

        return events;
    }

    /// <summary>1 if prices fall by the large events, −1 if they rise by them, and 0 if they do neither; null with none.</summary>
    private int? PowerShownBy(List<Event> events)
    {
        var votes =
            from each in events
            let quotes = prices.ByAsset[each.Asset].Values
            let size = PortableMath.Log(each.Growth)
            where Math.Abs(size) > Plain && quotes[each.At - 1] > 0
            select (int)Math.Clamp(Math.Round(PortableMath.Log(quotes[each.At - 1] / quotes[each.At]) / size), -1, 1);
        return votes.CountBy(vote => vote).OrderByDescending(vote => vote.Value).Select(vote => (int?)vote.Key).FirstOrDefault();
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
                + "If they do not, returns are too low: give adjusted prices.");
        }

        static string Names(List<Aside> asides) => Text.List(asides.ConvertAll(aside => Text.Quote(aside.Name)));
    }

    /// <summary>What a holder has on top of the quoted price, from the asset's price of that number on.</summary>
    private readonly record struct Event(string Asset, int At, double Growth);
}
