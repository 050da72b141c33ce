namespace Portfolio.Core.Verdicts;

/// <summary>What it costs to leave one configuration's portfolio for another's, seed for seed, at the other's costs.</summary>
internal static class SwitchCosts
{
    /// <summary>A switch costs much the same for every seed, so it is averaged over the first few.</summary>
    private const int Seeds = 10;

    /// <param name="source">The study.</param>
    /// <param name="period">The number, among the judged periods, of the one at whose start it happens.</param>
    /// <param name="from">The configuration that is left.</param>
    /// <param name="to">The one that is joined. A seed of it that has failed by then pays nothing.</param>
    public static async Task<double> Of(IStudySource source, int period, TrackRecord from, TrackRecord to)
    {
        var running = to.PeriodsRun.Where(seed => seed.Value > period).Select(seed => seed.Key).ToList();
        if (running is [])
        {
            return 0;
        }

        // In a partial study, a seed may have ended for one of the two alone.
        var paired = running.FindAll(from.PeriodsRun.ContainsKey);
        var seeds = (paired.Count > 0 ? paired : running).Take(Seeds).ToList();
        var (left, joined) = (await JudgedBacktest.Of(source, from), await JudgedBacktest.Of(source, to));
        var leftSeeds = await Read(from).ToDictionaryAsync(seed => seed.SeedIndex);
        var switches = await Read(to)
            .Select(seed => joined.Join(period, seed, left.HeldBefore(period, leftSeeds.GetValueOrDefault(seed.SeedIndex))))
            .ToListAsync();
        var cost = (joined.Settings.TradingCost * switches.Average(each => each.Turnover)) + switches.Average(each => each.Cost);
        return to.ShareRunning(period) * cost;

        IAsyncEnumerable<ScenarioResult> Read(TrackRecord record) =>
            source.Read(seeds.Select(seed => (record.Configuration * source.Outline.Seeds) + seed), withWeights: true);
    }
}
