namespace Portfolio.Core.Preparation;

/// <summary>An asset's place in one date's universe.</summary>
/// <param name="Asset">Its number among the priced ones.</param>
/// <param name="IsHalted">Whether it cannot be traded.</param>
/// <param name="IsMember">False for one that stays only because its holders cannot sell it.</param>
internal readonly record struct Listing(int Asset, bool IsHalted, bool IsMember);

/// <summary>Who is in the universe on each date, who can be traded, and what each earns. docs/prepare.md states the rules.</summary>
/// <remarks>
/// Prices alone do not say whether a stock that has stopped will trade again, so it is frozen until something that is known by then
/// says that it will not. Only --delisting-return looks further, at the user's word.
/// </remarks>
internal sealed class Listings
{
    /// <summary>More than this share of the assets missing a day or two is their exchange's holiday, and no halt.</summary>
    private const double MostHaltedTogether = 0.2;

    private const int LongestHoliday = 2;

    private readonly Recipe _recipe;
    private readonly Panel _prices;
    private readonly Membership? _membership;
    private readonly Schedule _schedule;
    private readonly Series[] _series;

    public Listings(Recipe recipe, Sources sources, Schedule schedule)
    {
        (_recipe, _prices, _membership, _schedule) = (recipe, sources.Prices, sources.Membership, schedule);
        (AssetIds, _series) = (sources.AssetIds, sources.PriceSeries);
        var byDate = new List<Listing[]>();
        Array.ForEach(schedule.Dates, date => byDate.Add(On(date, byDate.LastOrDefault([]))));
        ByDate = [.. byDate];
    }

    public string[] AssetIds { get; }

    /// <summary>For each date of the schedule, in the order of the assets.</summary>
    public Listing[][] ByDate { get; }

    /// <summary>From one date's trades to the next's. NaN while a halt goes on, since there is no price to earn it by.</summary>
    public double Earned(Listing listing, int period)
    {
        var (start, end) = (_schedule.TradedOn(_schedule.Dates[period]), _schedule.TradedOn(_schedule.Dates[period + 1]));
        if (DelistingBy(listing.Asset, start) is not null)
        {
            // It went between the decision and the trade. Its holders bore that in the period before, and nobody can buy it.
            return 0;
        }

        var (series, delisting) = (_series[listing.Asset], DelistingBy(listing.Asset, end));
        var isStillHalted = listing.IsHalted && _schedule.HasStoppedTrading(series, start)
            && series.IndexAsOf(end) == series.IndexAsOf(start);
        return isStillHalted && delisting is null or 0 ? double.NaN
            : Math.Round((series.AsOf(end) / series.AsOf(start) * (1 + (delisting ?? 0))) - 1, 12);
    }

    /// <summary>The return on top of its last price, if the asset is known by a date to be gone. Null when it is not.</summary>
    public double? DelistingBy(int asset, DateOnly date)
    {
        var (series, ending) = (_series[asset], _prices.Endings.GetValueOrDefault(AssetIds[asset]));
        if (ending?.Date <= date)
        {
            return ending.Return ?? _recipe.DelistingReturn ?? 0;
        }

        var last = series.IndexAsOf(date);
        if (_recipe.DelistingReturn is null || last < 0 || series.Dates[last] >= _schedule.PricedOn(date))
        {
            return null;
        }

        var next = last + 1 < series.Dates.Length ? series.Dates[last + 1] : ending?.Date;
        var isForGood = next is null ? _schedule.HasStoppedTrading(series, _prices.Dates[^1]) : next > LastDayOfHalt(series.Dates[last]);
        return isForGood ? _recipe.DelistingReturn : null;
    }

    private DateOnly LastDayOfHalt(DateOnly lastPriced) => _recipe.LongestHalt.After(lastPriced, 1);

    private Listing[] On(DateOnly rebalance, Listing[] before)
    {
        var (known, window) = (_schedule.KnownOn(rebalance), _schedule.WindowOn(rebalance));
        var (needed, wasIn) =
            (_recipe.MinHistory ?? _schedule.HistoryNeeded(window.Length - 1), before.Select(listing => listing.Asset).ToHashSet());
        var listed = Enumerable.Range(0, _series.Length)
            .Where(asset => _series[asset].Dates[0] <= known && DelistingBy(asset, rebalance) is null).ToList();
        var recent = listed.Where(asset => !_schedule.HasStoppedTrading(_series[asset], known)).CountBy(LastPriced).ToDictionary();
        var mostTogether = Math.Max(2, MostHaltedTogether * recent.Values.Sum());
        var listings = new List<Listing>();
        foreach (var asset in listed)
        {
            var (last, hasStopped) = (LastPriced(asset), _schedule.HasStoppedTrading(_series[asset], known));
            var isHoliday = !hasStopped && recent[last] > mostTogether && _schedule.DatesBetween(last, window[^1]) < LongestHoliday;
            var isHalted = hasStopped || (_schedule.IsDailyOn(rebalance) && last < window[^1] && !isHoliday);
            var isMember = _membership?.Includes(AssetIds[asset], known) != false;
            var hasHistory = wasIn.Contains(asset) || ReturnWindow.CountReturns(_series[asset], window[0], known) >= needed;
            var qualifies = isMember && !hasStopped && hasHistory;
            if (qualifies
                || (isHalted && wasIn.Contains(asset) && known <= LastDayOfHalt(last) && !HasLeftWithItsPrices(asset, last, known)))
            {
                listings.Add(new Listing(asset, isHalted, isMember));
            }
        }

        var most = _recipe.Risk == RiskEstimator.LedoitWolf ? InputLimits.FullCovarianceAssets : InputLimits.AssetsOnADate;
        var whileMember = _membership is null ? "" : " while it is a member";
        return !listings.Exists(listing => !listing.IsHalted)
            ? throw new InputException(
                $"On {Text.Of(known)} no asset has a recent price and {needed} returns of history{whileMember}. "
                + "Check --start, --window and --min-history.")
            : listings.Count > most ? throw new InputException(
                $"On {Text.Of(known)} there are {listings.Count:N0} assets, and the limit for this risk model is {most:N0}.")
            : [.. listings];

        DateOnly LastPriced(int asset) => _series[asset].Dates[_series[asset].IndexAsOf(known)];
    }

    // A takeover ends a stock's prices and its membership together. A halted stock stays in the index for weeks.
    private bool HasLeftWithItsPrices(int asset, DateOnly lastPriced, DateOnly known)
    {
        var soonAfter = lastPriced.AddDays(Math.Min(Schedule.FreshDays, known.DayNumber - lastPriced.DayNumber));
        return _recipe.DelistingReturn is null && _membership?.Includes(AssetIds[asset], soonAfter) == false;
    }
}
