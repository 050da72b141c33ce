using Portfolio.Core.Statistics;
using Portfolio.Core.Terms;
using static Portfolio.Core.Verdicts.Wording;

namespace Portfolio.Core.Verdicts;

/// <summary>The case behind a headline, a sentence or two on each point.</summary>
internal sealed class Explanation(StudyResults results)
{
    private const string WhatAPValueIs =
        "A p-value is how often luck alone gives a result this strong when there is no skill. It is not the chance that the skill is real.";

    private readonly Wording _words = new(results);

    private ConfigurationResult Best => results.Best!;

    private Evidence Evidence => results.Evidence!;

    public List<string> Findings() => results.Best is null ? [] : Given(OnTheChoice(), OnLuck(), OnHeldOut(), OnPlacebos());

    public List<string> Reasons() => results.Best is null
        ? []
        : Given(Evidence.Luck is null ? "" : WhatAPValueIs, OnTies(), OnOverfitting(), OnWalkingForward(), OnSeeds(), OnSharpeRatios());

    public string OnBreakingEven()
    {
        var when = Best.HeldOut is null ? "The" : "Before the hold-out, the";
        var start = $"{when} excess return of {_words.Subject}";
        if (Flows.ReturnsSteerTrades(results.Winner!.Settings))
        {
            return "No break-even trading cost is given, since that cost changes the trades of a fund that grows. "
                + "Sweep trading_cost to find it.";
        }

        if (results.Winner.BreakEvenCost is not { } cost)
        {
            return start + (Best.ExcessReturn > 0 ? " is above 0 at any trading cost." : " is not above 0 even with no trading cost.");
        }

        return $"{start} reaches 0 at a trading cost of {Text.Of(Text.Round(100 * cost, 3))}%, "
            + $"where {Text.Brief(100 * results.Winner.Settings.TradingCost)}% is assumed.";
    }

    private static List<string> Given(params string[] sentences) => [.. sentences.Where(sentence => sentence.Length > 0)];

    // A headline of bad news has no room for its name.
    private string OnTheChoice() =>
        Evidence.Trials > 1 && (Best.HeldOut is { BeatItsBenchmark: false } || Best.LaterFailure is not null)
        ? $"It was {results.Study.Sweep.Label(Best.Number)}, ranked first of {Text.Count(Evidence.Trials, "configuration")}."
        : "";

    private string OnLuck()
    {
        if (Evidence.Luck is not { PValue: var value })
        {
            return "";
        }

        if (Best.Seeds.Failed > 0)
        {
            return "The seeds that survived are no evidence of skill, so there is no telling whether their result is luck.";
        }

        var when = Best.HeldOut is null ? "With" : "Before the hold-out, with";
        var which = Evidence.Trials > 1 ? $"the best of {Evidence.Trials:N0}" : "one";
        var own = PValue(Best.PValue) == PValue(value) ? ""
            : $" That is the strongest one's. For {_words.Subject}, p = {PValue(Best.PValue)}.";
        return $"{when} no skill, {which} would look this good in {Chance(value)} of histories "
            + $"(p = {PValue(value)}; the usual bar is 0.05).{own}";
    }

    private string OnHeldOut()
    {
        if (Best.HeldOut is not { ExcessReturn: { } excess } later)
        {
            return "";
        }

        var test = later.Failed == 0 && results.Winner!.HeldOutPValue is { } value ? $" (p = {PValue(value)})" : "";
        var survivors = later.Failed > 0 ? $" That leaves out {Text.Count(later.Failed, "seed")} that failed." : "";
        return $"Held out, from {Text.Of(later.From)} to {Text.Of(later.To)}, {_words.Subject} "
            + $"{_words.Against(excess)} a year{test}.{survivors}";
    }

    private string OnPlacebos() => results.Placebos.Length == 0
        ? ""
        : $"It is above the best placebo, in which each asset has another's alpha, in {results.PlacebosBeaten:N0} of "
            + $"{Text.Count(results.Placebos.Length, "shuffle")}.";

    private string OnTies()
    {
        // One with a failed seed is compared only if all have one.
        var contenders = results.Ranked.Count(each => (each.Failure is null) == (Best.Failure is null));
        if (contenders < 2 || Evidence.Luck is not { ConfidenceSet.Count: var inSet })
        {
            return "";
        }

        var told = inSet == 1 ? "this history tells it from all the others" : "this history cannot tell which of them is best";
        var ties = results.Ranked.Skip(1).Select(each => each.AgainstBestOverSeeds?.IncludesZero).OfType<bool>().ToList();
        var bySeed = results.SeedsDiffer && ties.Count > 0
            ? $" Seed by seed, {_words.Subject} can be told from {ties.Count(isTied => !isTied):N0} of {Text.Count(ties.Count, "other")}."
            : "";
        var which = contenders < Evidence.Trials ? " that could win" : "";
        return $"The 95% model confidence set has {inSet:N0} of the {contenders:N0} configurations{which}: {told}.{bySeed}";
    }

    private string OnOverfitting()
    {
        if (Evidence.Overfitting is not var (probability, byChance, _))
        {
            return "";
        }

        var meaning = (probability / byChance) switch
        {
            >= 1 => "The ranking is no better than chance.",
            >= 0.4 => "The ranking is only a weak guide.",
            _ => "The ranking tends to hold.",
        };
        return $"The best configuration on half of the history falls to the lower half on the rest {Chance(probability)} of the time, "
            + $"where chance gives {Chance(byChance)}. {meaning}";
    }

    private string OnWalkingForward()
    {
        if (Evidence.WalkForward is not { ExcessReturn: { } excess } walk)
        {
            return "";
        }

        var switches = walk.Switches == 1 ? "1 switch" : $"{walk.Switches} switches";
        var failures = walk.YearsWithFailures == 0 ? ""
            : $" The one followed failed in {Text.Count(walk.YearsWithFailures, "year")}, and earns its benchmark until the next choice.";
        return $"A fund that followed each year the configuration that was best so far, and paid for {switches}, {_words.Against(excess)} "
            + $"a year.{failures} Over the same years {_words.Subject}, chosen with hindsight, "
            + $"{_words.Against(walk.HindsightExcessReturn)}.";
    }

    private string OnSeeds()
    {
        var seeds = Best.Seeds;
        if (seeds[RankBy.NetExcessReturn.Name()] is { StandardDeviation: > 0, Estimate: var estimate })
        {
            return $"It beat {_words.Benchmark} in {Math.Round(seeds.ShareBeatingBenchmark!.Value * seeds.Completed)} of {seeds.Completed} "
                + $"seeds{(seeds.Failed > 0 ? " that completed" : "")}, with a 95% interval for the mean of "
                + $"{Text.Percent(estimate.Low)} to {Text.Percent(estimate.High)}. "
                + "Such intervals cover the seeded noise, not the luck of one market history.";
        }

        var areOfUse = results.Placebos.Length > 0
            || results.Stresses.Any(stress => stress.Study.Sweep.Configuration(Best.Number).IsRandom);
        return seeds is { Completed: > 1, Failed: 0 } && !areOfUse
            ? "Its seeds all gave the same result, so they say nothing of robustness. Set alpha_noise or drop_assets."
            : "";
    }

    private string OnSharpeRatios() => Evidence is { ProbabilisticSharpe: { } probabilistic, DeflatedSharpe: { } deflated }
        ? $"By Bailey and López de Prado's measures, its probabilistic Sharpe ratio is {Chance(probabilistic)} "
            + $"and its deflated one {Chance(deflated)}. The verdict does not rest on them."
        : "";
}
