using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation;

/// <summary>What is known of some assets on one date. Estimators and signals see nothing else, so that none can look ahead.</summary>
/// <remarks>
/// A snapshot of caps is the one exception, and the user is told. Dates before the first decision serve only to estimate risk,
/// so there an input that starts later, but by that decision, lends its first values.
/// </remarks>
internal sealed class KnownData : IDisposable
{
    /// <summary>How long a column's values of its first date last, when nothing yet shows how often it is renewed.</summary>
    private const int FirstLifeDays = 400;

    private readonly Sources _sources;
    private readonly Schedule _schedule;
    private readonly ReturnWindows _windows;
    private readonly Series[] _prices;
    private readonly DateOnly _firstDecision;
    private readonly List<ReturnWindow> _borrowed = [];
    private readonly Dictionary<double, ReturnWindow> _byHalfLife = [];

    public KnownData(Sources sources, Schedule schedule, ReturnWindows windows, DateOnly date, Listing[] universe)
    {
        (_sources, _schedule, _windows, Universe) = (sources, schedule, windows, universe);
        (Date, Dates, _firstDecision) = (schedule.KnownOn(date), schedule.WindowOn(date), schedule.KnownOn(schedule.Dates[0]));
        Ids = Array.ConvertAll(universe, listing => sources.AssetIds[listing.Asset]);
        _prices = Array.ConvertAll(universe, listing => sources.PriceSeries[listing.Asset]);
    }

    /// <summary>The last date of the inputs that may be used.</summary>
    public DateOnly Date { get; }

    /// <summary>The market's dates in the risk window.</summary>
    public DateOnly[] Dates { get; }

    public Listing[] Universe { get; }

    public string[] Ids { get; }

    public int Count => Ids.Length;

    /// <summary>Of the risk window, under the recipe's half-life.</summary>
    public ReturnWindow Returns => ReturnsWith(_windows.HalfLife);

    /// <summary>One group when the data has none.</summary>
    public Grouping Sectors => field ??= Grouping.Of(Array.ConvertAll(Ids, _sources.SectorOf));

    /// <summary>Null without caps, and 0 for an asset that has none.</summary>
    public double[]? Caps => field ??= _sources.Caps is { } caps
        ? MovedWithPrices(caps, series => _sources.CapsAreSnapshot ? 0 : IndexIn(series))
        : null;

    /// <summary>Likewise. An asset that the latest list of weights lacks has left the benchmark.</summary>
    public double[]? GivenWeights => field ??= _sources.Benchmark is { } weights ? LatestList(weights) : null;

    /// <summary>Caps, or else benchmark weights. Null without either.</summary>
    public double[]? Sizes => Caps ?? GivenWeights;

    /// <summary>Padded. They sum to 1, unless no member has a size, and then all are 0.</summary>
    public double[] Benchmark => field ??= BenchmarkShares();

    public void Dispose() => _borrowed.ForEach(_windows.GiveBack);

    /// <summary>Of the market's dates, the nearest to so many months ago. Before their start, the first.</summary>
    public DateOnly MonthsAgo(int months) => months == 0 ? Date : _schedule.MonthsBefore(Dates[^1], months);

    public bool HasStoppedTrading(int asset) => _schedule.HasStoppedTrading(_prices[asset], Date);

    public DateOnly FirstPriced(int asset) => _prices[asset].Dates[0];

    /// <summary>The log of an asset's growth between two dates. A late listing counts from its first price.</summary>
    public double LogReturn(int asset, DateOnly from, DateOnly to) => PortableMath.Log(PriceOn(asset, to) / PriceOn(asset, from));

    /// <summary>Of the risk window, under any half-life in price dates; null for equal weights.</summary>
    public ReturnWindow ReturnsWith(double? halfLife)
    {
        var key = halfLife ?? double.PositiveInfinity;
        return _byHalfLife.TryGetValue(key, out var window) ? window : _byHalfLife[key] = Borrow(Dates, halfLife);
    }

    /// <summary>Equally weighted, between two of the market's dates.</summary>
    public ReturnWindow ReturnsBetween(DateOnly from, DateOnly to) => Borrow(_schedule.MarketDates(from, Earlier(to, Dates[^1])), null);

    /// <summary>The risk window with residual returns, which each asset has beside its prices. NaN is none.</summary>
    public ReturnWindow ResidualsWith(double halfLife, double[][] residuals) =>
        Borrow(Dates, halfLife, Array.ConvertAll(Universe, listing => residuals[listing.Asset]));

    /// <summary>Each asset's latest value in a further column; NaN where it is too old.</summary>
    public double[] Column(Panel panel) => Latest(panel, OldestThatCounts(panel, FirstLifeDays), flagsLast: true);

    public DateOnly OldestThatCounts(Panel panel, int firstLifeDays) => Date.AddDays(-_schedule.LifeOf(panel, Date, firstLifeDays));

    /// <summary>Each asset's latest value; NaN where there is none since the oldest date.</summary>
    public double[] Latest(Panel panel, DateOnly oldest, bool flagsLast = false) => Array.ConvertAll(Ids, id =>
    {
        if (!panel.ByAsset.TryGetValue(id, out var series) || IndexIn(series) is not (>= 0 and var at))
        {
            return double.NaN;
        }

        return series.Dates[at] >= oldest || (flagsLast && IsFlag(series, at)) ? series.Values[at] : double.NaN;
    });

    private static DateOnly Earlier(DateOnly one, DateOnly other) => one < other ? one : other;

    // A lock must not lapse because nobody has repeated it.
    private static bool IsFlag(Series series, int latest) => !series.Values.AsSpan(..(latest + 1)).ContainsAnyExcept(0.0, 1.0);

    private double PriceOn(int asset, DateOnly date) => _prices[asset].AsOf(Earlier(date, Date));

    private DateOnly DateFor(DateOnly start) => Date < start && start <= _firstDecision ? start : Date;

    private int IndexIn(Series series) => series.IndexAsOf(DateFor(series.Dates[0]));

    private ReturnWindow Borrow(DateOnly[] dates, double? halfLife, double[][]? returns = null)
    {
        var window = new ReturnWindow(_prices, dates, _schedule.DatesPerYear(Dates), halfLife, _windows.TakeSpent(), returns);
        _borrowed.Add(window);
        return window;
    }

    private double[] LatestList(Panel panel)
    {
        var lists = panel.CountUpTo(DateFor(panel.Dates[0]));
        return MovedWithPrices(panel, series => lists == 0 ? -1 : Array.BinarySearch(series.Dates, panel.Dates[lists - 1]));
    }

    // A cap or weight moves with the price from its own date to this one.
    private double[] MovedWithPrices(Panel panel, Func<Series, int> indexIn)
    {
        var sizes = new double[Count];
        for (var asset = 0; asset < Count; asset++)
        {
            if (panel.ByAsset.TryGetValue(Ids[asset], out var series) && indexIn(series) is >= 0 and var at)
            {
                sizes[asset] = series.Values[at] * (_prices[asset].AsOf(Date) / _prices[asset].AsOf(series.Dates[at]));
            }
        }

        return sizes;
    }

    private double[] BenchmarkShares()
    {
        var (sizes, shares) = (GivenWeights ?? Caps, new double[Kernels.Pad(Count)]);
        for (var asset = 0; asset < Count; asset++)
        {
            shares[asset] = Universe[asset].IsMember ? sizes?[asset] ?? 1 : 0;
        }

        var total = shares.Sum();
        return total > 0 ? Array.ConvertAll(shares, size => Math.Round(size / total, 14)) : shares;
    }
}
