using Portfolio.Core.Markets;
using Portfolio.Core.Statistics;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>What the stresses say of the winner, in plain words.</summary>
internal sealed class Fragility(StudyResults results)
{
    private const int StressesNamed = 4;

    private readonly Wording _words = new(results);

    /// <summary>Whether a stress makes the winner fail, or leaves it below its benchmark.</summary>
    public bool IsFragile => results.Best is { } best && StressesThatBreak(best).Any();

    private ConfigurationResult Best => results.Best!;

    /// <summary>Names the robust choice. Null without stresses, or with nothing to choose between.</summary>
    public string? OnTheChoice()
    {
        if (!results.HasRobustChoiceToMake)
        {
            return null;
        }

        if (results.RobustChoice is not { } robust)
        {
            return results.Study.IsPartial
                ? "There is no robust choice yet: that needs every scenario to have ended."
                : "There is no robust choice: every configuration failed, or has no result, under some stress.";
        }

        var bound = robust.WorstRegret <= RankMetrics.Tie
            ? "is never behind another on average"
            : $"is never more than {_words.Gap(robust.WorstRegret)} behind the best";
        var label = results.Study.Sweep.Label(robust.Number);
        var sentence = robust.Number == Best.Number
            ? $"The winner is also the robust choice: it {bound}, stressed or not."
            : $"The winner is not the robust choice: {WinnersWorst()}, while {label} (rank {robust.Rank:N0}) {bound}.";
        var which = robust.Number == Best.Number ? "it" : "that one";
        return DoubtsAbout(robust) is [_, ..] doubts ? $"{sentence} Even so, {which} {string.Join(", and ", doubts)}." : sentence;
    }

    public IEnumerable<string> Warnings()
    {
        var (failing, below, relaxed) = (new List<string>(), new List<(double Excess, string Text)>(), new List<string>());
        foreach (var stress in results.Stresses)
        {
            var (name, own) = (NameOf(stress), stress.Of(Best)?.Result);
            if (own?.Failure is { } failure)
            {
                var seeds = results.Study.Seeds == 1 ? "" : $"in {failure.Seeds:N0} of {results.Study.Seeds:N0} seeds, first ";
                failing.Add($"{name} ({seeds}on {Text.Of(failure.Date)})");
            }

            if (own?.ExcessReturn is <= 0 and { } excess && Best.ExcessReturn > 0)
            {
                below.Add((excess, $"{name} by {Text.Percent(-excess)} a year"));
            }

            if (own?.Fallbacks > 0 && Best.Fallbacks == 0)
            {
                relaxed.Add($"{name} ({own.Fallbacks:N0} of {Text.Count(own.Rebalances, "rebalance")})");
            }
        }

        var subject = Wording.Capitalised(_words.Subject);
        if (failing.Count > 0)
        {
            yield return $"{subject} failed under {Some(failing)}";
        }

        if (below.Count > 0)
        {
            yield return $"{subject} falls below {_words.Benchmark} under {Some([.. below.Order().Select(each => each.Text)])}";
        }

        if (relaxed.Count > 0)
        {
            yield return $"{subject} found no portfolio within its limits under {Some(relaxed)}";
        }

        foreach (var warning in results.Stresses.Select(OnOtherTerms).OfType<string>().Take(StressesNamed))
        {
            yield return warning;
        }
    }

    private static string NameOf(StressResult stress) => Text.Quote(stress.Stress.Name);

    private string Some(List<string> stresses) => results.Stresses.Count == 1
        ? $"the stress {stresses[0]}."
        : $"{stresses.Count:N0} of the {results.Stresses.Count:N0} stresses: {Text.Sample(stresses, StressesNamed)}.";

    private List<string> DoubtsAbout(ConfigurationResult robust)
    {
        var doubts = new List<string>();
        if (StressesThatBreak(robust).Select(NameOf).ToList() is [_, ..] broken)
        {
            doubts.Add($"{FateOf(robust)} under {Text.Sample(broken, StressesNamed)}");
        }

        // The winner's have warnings of their own.
        var relaxed = results.Stresses.Where(stress => stress.Of(robust)!.Result.Fallbacks > 0).Select(NameOf).ToList();
        if (robust.Number != Best.Number && (robust.Fallbacks > 0 || relaxed.Count > 0))
        {
            doubts.Add(robust.Fallbacks > 0
                ? $"breaks its limits in {robust.Fallbacks:N0} of its {Text.Count(robust.Rebalances, "rebalance")}"
                : $"breaks its limits under {Text.Sample(relaxed, StressesNamed)}");
        }

        return doubts;
    }

    // Other data can change what is measured, and not only the world that it is measured in.
    private string? OnOtherTerms(StressResult stress)
    {
        var (own, stressed) = (results.Winner!.Settings, stress.Study.Sweep.Configuration(Best.Number));
        var limits = AbsentColumns.LimitsOff(MarketColumns.None).ToList();
        var lost = limits.FindAll(limit => limit.IsOn(own) && !limit.IsOn(stressed) && !stress.Stress.Settings.ContainsKey(limit.Name));
        var gained = stressed.Data == own.Data ? [] : limits.FindAll(limit => !limit.IsOn(own) && limit.IsOn(stressed));
        var differences = new List<string>();
        if (stress.Of(Best)?.Result is { Benchmark: not null } result && result.LacksBenchmark != Best.LacksBenchmark)
        {
            differences.Add(result.LacksBenchmark ? "its data has no benchmark, so all its return counts as excess" : "it has a benchmark");
        }

        differences.AddRange(lost is [] ? [] : [$"its data lacks the columns for {Text.List(lost.ConvertAll(limit => limit.Name))}"]);
        differences.AddRange(gained is [] ? [] : [$"it is held to {Text.List(gained.ConvertAll(limit => limit.Name))}"]);
        return differences is [] ? null : $"The stress {NameOf(stress)} is not like for like: {string.Join("; ", differences)}.";
    }

    private IEnumerable<StressResult> StressesThatBreak(ConfigurationResult configuration) =>
        results.Stresses.Where(stress => stress.Of(configuration)?.Result is { Failure: not null } or { ExcessReturn: <= 0 });

    private string FateOf(ConfigurationResult configuration)
    {
        var fails = StressesThatBreak(configuration).Select(stress => stress.Of(configuration)!.Result.Failure is not null).ToList();
        if (!fails.Contains(true))
        {
            return $"trails {_words.Benchmark}";
        }

        return fails.Contains(false) ? $"fails or trails {_words.Benchmark}" : "fails";
    }

    private string WinnersWorst()
    {
        var worst = results.Stresses.Where(stress => stress.Best is not null).MaxBy(stress => stress.Of(Best)!.Regret ?? double.MaxValue)!;
        var own = worst.Of(Best)!;
        var fate = own.Regret is { } regret ? $"is {_words.Gap(regret)} behind the best"
            : own.Result.Failure is null ? "has no result"
            : "failed";
        return $"under {NameOf(worst)} it {fate}";
    }
}
