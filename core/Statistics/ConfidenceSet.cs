namespace Portfolio.Core.Statistics;

/// <summary>Hansen, Lunde and Nason's model confidence set: the configurations that the history cannot tell from the best.</summary>
/// <remarks>
/// Each is compared with the mean of those that are left, as in their T-max. A round removes all that the stepdown rejects, and not
/// just the worst, so that thousands need only a few rounds.
/// </remarks>
internal static class ConfidenceSet
{
    /// <summary>All rounds together may test each series this often, and so many more. Stopping early can only leave the set larger.</summary>
    private const int RoundsOfAll = 4;

    private const int FurtherTests = 20_000;

    /// <param name="merits">Higher is better.</param>
    /// <param name="bootstrap">For their periods.</param>
    public static bool[] Of(IReadOnlyList<SeedSeries> merits, StationaryBootstrap bootstrap)
    {
        // Copies would pull the mean towards themselves.
        var left = merits.DistinctBy(series => series.Key).ToList();
        var budget = (RoundsOfAll * left.Count) + FurtherTests;
        for (var isSettled = false; left.Count > 1 && !isSettled && left.Count <= budget;)
        {
            var (pValues, before) = (OfBeingBehind(left, bootstrap), left.Count);
            left = [.. left.Where((_, trial) => pValues[trial] >= Estimate.Significance)];
            (isSettled, budget) = (left.Count == before, budget - before);
        }

        var kept = left.Select(series => series.Key).ToHashSet();
        return [.. merits.Select(series => kept.Contains(series.Key))];
    }

    private static double[] OfBeingBehind(List<SeedSeries> merits, StationaryBootstrap bootstrap)
    {
        var means = new double[StationaryBootstrap.Batches][];
        for (var batch = 0; batch < means.Length; batch++)
        {
            means[batch] = new double[bootstrap.Periods];
            merits.ForEach(series => series.AddTo(means[batch], batch, 1.0 / merits.Count));
        }

        var (shortfall, seeds) = (new double[bootstrap.Periods], merits.Max(series => series.Count));
        double[] statistics = [.. merits.Select((_, trial) => Enumerable.Range(0, seeds).Average(seed =>
        {
            WriteShortfall(trial, seed, shortfall);
            return Stepdown.Statistic(shortfall);
        }))];
        return Stepdown.AdjustedPValues(statistics, bootstrap, WriteShortfall);

        void WriteShortfall(int trial, int batch, Span<double> series)
        {
            means[batch].CopyTo(series);
            merits[trial].AddTo(series, batch, -1);
        }
    }
}
