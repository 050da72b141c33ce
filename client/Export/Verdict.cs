using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Statistics;

namespace Portfolio.Client.Export;

/// <summary>What to believe of a study, in plain words.</summary>
internal sealed class Verdict(StudyReader study, StudyDigest digest, Evidence? evidence)
{
    public Evidence? Evidence => evidence;

    public ConfigurationResult? Best => digest.Best;

    public double? Excess => Best?.Seeds[SeedStatistics.RankedBy]?.Estimate.Mean;

    public bool IsSignificant => evidence?.IsSignificant == true && Excess > 0;

    public string Headline => Best is null ? "No scenario has completed, so there is nothing to rank."
        : $"{(study.Sweep.ConfigurationCount == 1 ? "This configuration" : $"The best of {Text.Count(evidence!.Trials, "configuration")}, {study.Sweep.Label(Best.Number)},")} "
            + $"{(Excess > 0 ? "beat" : "trailed")} the benchmark by {TextTable.Percent(Math.Abs(Excess!.Value))} a year after costs.";

    public string Trust => Best is null ? ""
        : Excess <= 0 ? "There is no evidence of skill."
        : evidence!.Deflated is not { } deflated ? "There are too few periods to tell whether that is luck."
        : $"{(IsSignificant ? "That is unlikely to be luck" : "That could be luck")}: the confidence that it is real is {Chance(deflated)}"
            + $"{(evidence.Trials > 1 ? ", allowing for all that were tried" : "")}, and {Chance(Core.Statistics.Evidence.Confidence)} is the usual bar.";

    /// <summary>The rest of the case, a sentence or two on each point.</summary>
    public IEnumerable<string> Reasons => Best is null ? [] : new[] { Caveats(), OnOverfitting(), OnWalkingForward(), OnTies(), OnSeeds() }.Where(reason => reason.Length > 0);

    // Rounded down, so that 94.9% never reads as the bar.
    private static string Chance(double probability) => probability >= 0.99 ? "over 99%" : probability < 0.01 ? "under 1%" : $"{Math.Floor((100 * probability) + 1e-9)}%";

    private string Caveats() => string.Join(' ', new[]
    {
        study.IsPartial ? $"This study is partial: {study.Status.Tally.Counted:N0} of {study.Status.Scenarios:N0} scenarios have ended." : null,
        Best!.Fallbacks > 0 ? $"It found no portfolio within its limits in {Text.Count(Best.Fallbacks, "period")}, so part of its return comes from outside them." : null,
        Best.Seeds.Failed > 0 ? $"{Text.Count(Best.Seeds.Failed, "seed")} of it failed, and its figures are of the rest." : null,
    }.OfType<string>());

    private string OnOverfitting() => evidence!.Overfitting is not { } probability ? ""
        : $"The best configuration on half of the history falls to the lower half on the rest {Chance(probability)} of the time. "
            + (probability >= 0.5 ? "The ranking is no better than chance." : probability >= 0.2 ? "The ranking is only a weak guide." : "The ranking tends to hold.");

    private string OnWalkingForward() => evidence!.WalkForward is not { ExcessReturn: { } excess } walk ? ""
        : $"Following each year the configuration that was best so far, and paying for {(walk.Switches == 1 ? "1 switch" : $"{walk.Switches} switches")}, would have {(excess > 0 ? "beaten" : "trailed")} the benchmark by "
            + $"{TextTable.Percent(Math.Abs(excess))} a year. Over the same years the winner, chosen with hindsight, has an excess return of {TextTable.Percent(walk.HindsightExcessReturn)}.";

    private string OnTies() => evidence!.Trials < 2 || Best!.History?.AgainstBest?.Low is null ? ""
        : $"Period by period, {digest.TiedOverTime:N0} of the other {Text.Count(evidence.Trials - 1, "configuration")} cannot be told from the best."
            + (digest.SeedsDiffer ? $" Seed by seed, {digest.TiedOverSeeds:N0} cannot." : "");

    private string OnSeeds() => Best!.Seeds[SeedStatistics.RankedBy] is { StandardDeviation: > 0, Estimate: var estimate }
        ? $"It beat the benchmark in {Math.Round(Best.Seeds.ShareBeatingBenchmark!.Value * Best.Seeds.Completed)} of {Best.Seeds.Completed} seeds, with a 95% interval for the mean of "
            + $"{TextTable.Percent(estimate.Low)} to {TextTable.Percent(estimate.High)}. Such intervals cover the seeded noise, not the luck of one market history."
        : study.Seeds > 1 ? "Its seeds all gave the same result, so they say nothing of robustness. Set alpha_noise or drop_assets." : "";
}
