namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>What the factors earned on each price date of the risk windows, and what they left of each asset's return.</summary>
/// <remarks>A date's figures depend on nothing later. Months follow the calendar, so they do not depend on the rebalances either.</remarks>
internal sealed class FactorHistory
{
    private readonly Recipe _recipe;
    private readonly Sources _sources;
    private readonly Schedule _schedule;
    private readonly DateOnly[] _dates;
    private readonly double[][] _earned;

    public FactorHistory(
        Recipe recipe, Sources sources, Schedule schedule, FactorList factors, Func<DateOnly, Listing[], KnownData> knownOn)
    {
        (_recipe, _sources, _schedule) = (recipe, sources, schedule);
        var first = schedule.WindowOn(schedule.Dates[0])[0];
        _dates = schedule.MarketDates(first.AddDays(-first.Day), schedule.Dates[^1]);
        _earned = new double[_dates.Length][];
        Residuals = Array.ConvertAll(sources.PriceSeries, series => Enumerable.Repeat(double.NaN, series.Dates.Length).ToArray());
        var months = Enumerable.Range(1, _dates.Length - 1).GroupBy(date => (_dates[date].Year, _dates[date].Month)).ToArray();
        Parallel.ForEach(months, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, month =>
        {
            var renewed = _dates[month.First() - 1];
            using var start = knownOn(renewed, ListedOn(renewed));
            var regressions = new MonthRegressions(factors, start, sources.PriceSeries);
            foreach (var date in month)
            {
                if (factors.AreRenewed(renewed, _dates[date - 1]))
                {
                    using var known = knownOn(renewed = _dates[date - 1], start.Universe);
                    regressions.Renew(known);
                }

                _earned[date] = regressions.Next(_dates[date - 1], _dates[date], Residuals);
            }
        });
    }

    /// <summary>For each asset, beside each of its prices. NaN where there is none.</summary>
    public double[][] Residuals { get; }

    /// <summary>For each date of a window but its first: each named factor's return, and then the market's. NaN for none.</summary>
    public double[][] Earned(DateOnly[] window) => _earned.AsSpan(Array.BinarySearch(_dates, window[0]) + 1, window.Length - 1).ToArray();

    // Only members decide the factors' returns, but all get residuals, so that a newcomer to the index has a history.
    private Listing[] ListedOn(DateOnly date)
    {
        var listed = Enumerable.Range(0, _sources.PriceSeries.Length).Where(asset => IsListed(_sources.PriceSeries[asset], date)).ToArray();
        var (then, atFirst) = (MembersOn(date), MembersOn(_schedule.KnownOn(_schedule.Dates[0])));
        // A history of members may begin only with the first rebalance.
        var members = date < _schedule.Dates[0] && 2 * then.Count < atFirst.Count ? atFirst : then;
        return Array.ConvertAll(listed, asset =>
        {
            var isHalted = _schedule.HasStoppedTrading(_sources.PriceSeries[asset], date);
            return new Listing(asset, isHalted, IsMember: !isHalted && (members.Count == 0 || members.Contains(asset)));
        });

        HashSet<int> MembersOn(DateOnly day) =>
            [.. listed.Where(asset => _sources.Membership?.Includes(_sources.AssetIds[asset], day) != false)];
    }

    private bool IsListed(Series prices, DateOnly date) =>
        prices.IndexAsOf(date) is >= 0 and var last && date <= _recipe.LongestHalt.After(prices.Dates[last], 1);
}
