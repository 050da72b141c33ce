using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>What to believe of a study, in plain words.</summary>
internal sealed class Verdict(StudyResults results)
{
    private const string WhatItIs =
        "A p-value is how often luck alone gives a result this strong when there is no skill. It is not the chance that the skill is real.";

    private readonly StudyOutline _study = results.Study;
    private readonly Evidence? _evidence = results.Evidence;

    private ConfigurationResult? Best => results.Best;

    private double? Excess => Best?.ExcessReturn;

    private bool IsSignificant => results.IsSignificant;

    public string Headline => Best is null ? WhyNoWinner() : $"{Subject} {Against(Excess ?? -1)} a year after costs{Span}.";

    public string Trust => Best is null ? ""
        : Excess is not > 0 && !IsSignificant ? "There is no evidence of skill."
        : _evidence!.Luck is not { PValue: var value }
            ? $"With under {LuckTest.LeastPeriods} periods, there is no telling whether that is luck."
        : Best.Seeds.Failed > 0 ? "Every configuration has seeds that failed, so there is no telling whether that is luck."
        : $"{Finding}: with no skill{(_evidence.Trials > 1 ? " in any of them, the best" : ", one")} would look this good "
            + $"in {Share(value)} of histories (p = {PValue(value)}; the usual bar is 0.05).";

    /// <summary>Shown with the headline wherever that is.</summary>
    public IEnumerable<string> Sequels =>
        Best is null ? [] : new[] { OnTheWinnerAlone(), OnHeldOut(), OnPlacebos() }.Where(text => text.Length > 0);

    public string InBrief => string.Join(' ', [Headline, Trust, .. Sequels]).TrimEnd();

    public List<string> Warnings =>
        field ??= Best is null ? [] : [.. Cautions.About(Best, _study.Sweep), .. Cautions.AboutTheComparison(results)];

    /// <summary>The rest of the case, a sentence or two on each point.</summary>
    public IEnumerable<string> Reasons => Best is null ? []
        : new[] { OnPartial(), _evidence!.Luck is null ? "" : WhatItIs, OnTies(),
            OnOverfitting(), OnWalkingForward(), OnSeeds() }.Where(text => text.Length > 0);

    private List<Estimate> Compared =>
        [.. results.Ranked.Skip(1).Select(each => each.AgainstBestOverSeeds).OfType<Estimate>().Where(each => each.Low is not null)];

    private RankBy Metric => _study.Sweep.Plan.RankBy;

    private string Subject => _evidence!.Trials == 1
        ? "This configuration"
        : $"The best of {Text.Count(_evidence.Trials, "configuration")}{ByMetric}, {_study.Sweep.Label(Best!.Number)},";

    private string Finding => !IsSignificant ? "That could be luck"
        : Best!.PValue < Estimate.Significance ? "That is unlikely to be luck"
        : "The sweep shows more than luck";

    private string ByMetric => Metric switch
    {
        RankBy.NetInformationRatio => " by information ratio",
        RankBy.NetSharpe => " by Sharpe ratio",
        _ => "",
    };

    private string Span => _study.Judged is { AreAll: false, Periods: [var first, ..] periods }
        ? $", from {Text.Of(first.Start)} to {Text.Of(periods[^1].End)}"
        : "";

    /// <summary>Rounded away from the bar, so that neither side reads as it.</summary>
    public static string PValue(double? value) => value is not { } p ? ""
        : $"{(p < Estimate.Significance ? Math.Max(Math.Floor(1000 * p), 1) : Math.Ceiling(1000 * p)) / 1000:0.000}";

    private static string Against(double excess) =>
        $"{(excess > 0 ? "beat" : "trailed")} the benchmark by {Text.Percent(Math.Abs(excess))}";

    private static string Share(double probability) =>
        probability >= 0.99 ? "over 99%" : probability < 0.01 ? "under 1%" : $"{probability:0%}";

    private string WhyNoWinner() =>
        _study.Judged.Periods is [] ? "The configurations run over different dates and share no period, so they are not ranked."
        : results.Placebos.Length > 0 ? "Only placebos have completed, so there is nothing to rank."
        : _study.Ended > _study.Failed ? $"No configuration has a {Metric.Name()}, so there is nothing to rank."
        : "No scenario has completed, so there is nothing to rank.";

    private string OnPartial() =>
        _study.IsPartial
            ? $"This study is partial: {_study.Ended:N0} of {_study.Sweep.ScenarioCount:N0} scenarios have ended."
            : "";

    private string OnTheWinnerAlone() => !IsSignificant || Best!.PValue < Estimate.Significance ? ""
        : $"The evidence is for {_study.Sweep.Label(_evidence!.Luck!.Adjusted.MinBy(each => each.Value).Key)}, whose gains are steadier. "
            + $"The winner's own could be luck (p = {PValue(Best.PValue)}).";

    private string OnHeldOut() => results.Winner!.HeldOut is not { Periods: > 0 } later ? ""
        : $"In the {Text.Count(later.Periods, "held-out period")}, from {Text.Of(later.Dates[0])} to {Text.Of(later.Dates[^1])}, "
            + (later.ExcessReturn is not { } excess ? "it failed."
                : $"it {Against(excess)} a year{(later.PValue is { } value ? $" (p = {PValue(value)})" : "")}."
                    + (later.Failed > 0 ? $" That leaves out {Text.Count(later.Failed, "seed")} that failed then." : ""));

    private string OnPlacebos() => results.Placebos.Length == 0 ? ""
        : $"It is above the best placebo, in which each asset has another's alpha, in {results.PlacebosBeaten:N0} of "
            + $"{Text.Count(results.Placebos.Length, "shuffle")}.";

    private string OnOverfitting() => _evidence!.Overfitting is not { Probability: var probability } ? ""
        : $"The best configuration on half of the history falls to the lower half on the rest {Share(probability)} of the time. "
            + (probability >= 0.5 ? "The ranking is no better than chance." : probability >= 0.2 ? "The ranking is only a weak guide." : "The ranking tends to hold.");

    private string OnWalkingForward() => _evidence!.WalkForward is not { ExcessReturn: { } excess } walk ? ""
        : $"Following each year the configuration that was best so far, and paying for {(walk.Switches == 1 ? "1 switch" : $"{walk.Switches} switches")}, would have {(excess > 0 ? "beaten" : "trailed")} the benchmark by "
            + $"{Text.Percent(Math.Abs(excess))} a year. Over the same years the winner, chosen with hindsight, has an excess return of {Text.Percent(walk.HindsightExcessReturn)}.";

    private string OnTies() => _evidence!.Trials < 2 || _evidence.Luck is not { } luck ? ""
        : $"The 95% model confidence set has {luck.ConfidenceSet.Count:N0} of the {_evidence.Trials:N0} configurations: "
            + (luck.ConfidenceSet.Count == 1 ? "this history tells it from all the others."
            : "this history cannot tell which of them is best.")
            + (!results.SeedsDiffer || Compared.Count == 0 ? ""
                : $" Seed by seed, the winner can be told from {Compared.Count - Compared.Count(each => each.IncludesZero == true):N0} of "
                    + $"{Text.Count(Compared.Count, "other")}.");

    private string OnSeeds() => Best!.Seeds[RankBy.NetExcessReturn.Name()] is { StandardDeviation: > 0, Estimate: var estimate }
        ? $"It beat the benchmark in {Math.Round(Best.Seeds.ShareBeatingBenchmark!.Value * Best.Seeds.Completed)} of {Best.Seeds.Completed} "
            + $"seeds{(Best.Seeds.Failed > 0 ? " that completed" : "")}, with a 95% interval for the mean of "
            + $"{Text.Percent(estimate.Low)} to {Text.Percent(estimate.High)}. Such intervals cover the seeded noise, not the luck of one market history."
        : _study.Seeds > 1 && results.Placebos.Length == 0
            ? "Its seeds all gave the same result, so they say nothing of robustness. Set alpha_noise or drop_assets."
            : "";
}
