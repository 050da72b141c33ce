namespace Portfolio.Core.Statistics;

/// <summary>Whether any configuration beats its benchmark by more than luck, which do, and which may be the best.</summary>
/// <param name="PValue">Of Hansen's test of superior predictive ability.</param>
/// <param name="Adjusted">Each configuration's Romano–Wolf p-value, by its number.</param>
/// <param name="ConfidenceSet">The numbers of those in the 95% model confidence set.</param>
/// <param name="MeanBlock">Of the bootstrap, in periods.</param>
internal sealed record LuckTest(double PValue, Dictionary<int, double> Adjusted, HashSet<int> ConfidenceSet, int MeanBlock)
{
    /// <summary>With fewer, a bootstrap has too little to draw from to keep its rate of false alarms.</summary>
    public const int LeastPeriods = 12;

    /// <summary>Null for too few periods.</summary>
    public static StationaryBootstrap? BootstrapFor(int periods) => periods < LeastPeriods ? null : new(periods);

    /// <summary>Likewise.</summary>
    public static LuckTest? Of(IReadOnlyList<Trial> trials, int periods) => Of(trials, BootstrapFor(periods));

    public static LuckTest? Of(IReadOnlyList<Trial> trials, StationaryBootstrap? bootstrap)
    {
        if (bootstrap is null || trials.Count == 0)
        {
            return null;
        }

        var adjusted = Stepdown.AdjustedPValues([.. trials.Select(trial => trial.Statistic)], bootstrap, (trial, batch, series) =>
        {
            series.Clear();
            trials[trial].Active.AddTo(series, batch, 1);
        });

        // One with a failed seed ranks below all without, so it cannot be the best.
        var contenders = trials.Where(trial => !trial.HasFailures).ToList() is [_, ..] whole ? whole : trials;
        var isInSet = Statistics.ConfidenceSet.Of([.. contenders.Select(trial => trial.Merit)], bootstrap);
        return new LuckTest(
            adjusted.Min(),
            trials.Index().ToDictionary(trial => trial.Item.Configuration, trial => adjusted[trial.Index]),
            [.. contenders.Where((_, number) => isInSet[number]).Select(trial => trial.Configuration)],
            bootstrap.MeanBlock);
    }
}
