using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>Reasons to doubt that the winner is the configuration that it seems to be.</summary>
internal sealed class Cautions(StudyResults results)
{
    /// <summary>With fewer values, every one is at an edge.</summary>
    private const int LeastValues = 3;

    private const int LimitsNamed = 4;

    private readonly StudyOutline _study = results.Study;
    private readonly Wording _words = new(results);

    private ConfigurationResult Best => results.Best!;

    private string Subject => Wording.Capitalised(_words.Subject);

    /// <summary>The gravest first.</summary>
    public List<string> All() => results.Best is null
        ? [.. OnFailedConfigurations()]
        :
        [
            .. OnLookingAhead(), .. OnStoppedStudies(), .. OnFailedConfigurations(), .. OnTheWinner(),
            .. new Fragility(results).Warnings(), .. OnTheGrid(), .. new RiskForecasts(results).Warnings(), .. OnTheComparison(),
        ];

    /// <summary>What went wrong after the judged periods, and is not in the headline.</summary>
    public List<string> Later()
    {
        var warnings = new List<string>();
        if (_study.IsHoldOutSpent)
        {
            var tried = _study.Pool is null ? "this" : "some of this";
            warnings.Add($"The project's held-out periods were revealed before {tried} was tried. They are spent, and confirm nothing.");
        }

        if (results.Winner is { LaterFallbacks: > 0 } winner)
        {
            warnings.Add($"After the judged periods, {_words.Subject} found no portfolio within its limits in "
                + $"{Text.Count(winner.LaterFallbacks, "rebalance")}, so part of its return then comes from outside them."
                + Describe(winner.LaterBrokenLimits));
        }

        if (results.Winner is { SuspectSignal: null, LaterSuspectSignal: { } signal })
        {
            warnings.Add($"In the held-out periods, {Text.Quote(signal.Name)} may look ahead: {signal.LookAhead}. They confirm nothing.");
        }

        if (results.Best?.HeldOut is { Periods: < LuckTest.LeastPeriods and var periods })
        {
            warnings.Add($"The hold-out has only {Text.Count(periods, "period")}, too few to test. Its yearly figure may be far off.");
        }

        return warnings;
    }

    private static string Describe(List<BrokenLimit> limits) =>
        limits is [] ? "" : $" It broke {Text.Sample(limits.ConvertAll(Describe), LimitsNamed)}.";

    private static string Describe(BrokenLimit limit)
    {
        var (mean, most) = (Text.Of(Text.Round(limit.MeanBy, 2)), Text.Of(Text.Round(limit.MostBy, 2)));
        return $"{limit.Name} in {limit.Periods:N0} (by {(mean == most ? most : $"{mean} on average, and {most} at most")})";
    }

    private IEnumerable<string> OnFailedConfigurations()
    {
        var tried = results.Configurations.Where(each => !each.IsPlacebo).ToList();
        var failing = tried.FindAll(each => each.Failure is not null);
        if (tried.Count < 2 || failing is [] || tried.TrueForAll(each => each.Seeds.Completed == 0))
        {
            yield break;
        }

        var (whole, first) = (failing.Count(each => each.Seeds.Completed == 0), failing.MinBy(each => each.Failure!.Date)!);
        var (ofAll, some) = ($"of the {tried.Count:N0} configurations", failing.Count - whole);
        var counts = (whole, some) switch
        {
            (_, 0) => $"{whole:N0} {ofAll} failed, with no result to rank",
            (0, _) when some == tried.Count => "Every configuration had seeds that failed, so each is ranked by its survivors",
            (0, _) => $"{some:N0} {ofAll} had seeds that failed, which ranks below any with none",
            _ => $"{whole:N0} {ofAll} failed, and {some:N0} more had seeds that failed",
        };
        yield return $"{counts}. The first was {_study.Sweep.Label(first.Number)}, on {Text.Of(first.Failure!.Date)}: "
            + $"{first.Failure.AsClause}.";
    }

    private IEnumerable<string> OnTheWinner()
    {
        if (Best.Failure is { } failure)
        {
            yield return $"{Best.Seeds.Failed:N0} of the {Best.Seeds.Failed + Best.Seeds.Completed:N0} seeds of {_words.Subject} failed, "
                + $"the first on {Text.Of(failure.Date)}. Its figures are of the rest, and are no evidence of skill.";
        }

        if (Best.Fallbacks > 0)
        {
            yield return $"{Subject} found no portfolio within its limits in {Best.Fallbacks:N0} of its "
                + $"{Text.Count(Best.Rebalances, "rebalance")}, so part of its return comes from outside them."
                + Describe(results.Winner!.BrokenLimits);
        }

        if (results.CountsTheMarketAsSkill)
        {
            var measure = Best.LacksBenchmark ? "The data has no benchmark" : "The benchmark is cash";
            yield return $"{measure}, and {_words.Subject} is {Text.Percent(results.Winner!.Invested, 0)} invested. "
                + "So the market's own rise counts here as excess return, and as skill.";
        }

        if (results.LosesWalkingForward)
        {
            var walked = _words.Against(results.Evidence!.WalkForward!.ExcessReturn);
            yield return $"Without hindsight, a fund that followed each year's leader {walked} a year.";
        }

        if (results.IsSignificant && !(Best.PValue < Estimate.Significance))
        {
            var steadiest = results.Evidence!.Luck!.Adjusted.MinBy(each => each.Value).Key;
            yield return $"The evidence is for {_study.Sweep.Label(steadiest)}, whose gains are steadier. "
                + $"Those of {_words.Subject} could be luck (p = {Wording.PValue(Best.PValue)}).";
        }
    }

    private IEnumerable<string> OnTheGrid()
    {
        var settings = _study.Plan.Axes.SelectMany(axis => axis.SettingNames().Select(name => (Axis: axis, Name: name)))
            .ToLookup(each => Assumptions.Include(each.Name));
        if (results.PoorNeighbours is [var nearest, ..] neighbours)
        {
            var score = nearest.Failure is null ? $"has {_words.Score(nearest)}, against {_words.Score(Best)}" : "failed";
            yield return $"{Subject} is a lone peak: {neighbours.Count} neighbours on the grid keep under half of its lead over "
                + $"{_words.Benchmark}. The nearest in result, {_study.Sweep.Label(nearest.Number)}, {score}.";
        }

        if (results.Capacity is { IsWholeStudy: false })
        {
            yield return "The ranking compares funds of different sizes, which favours the small. Compare rows of your own size.";
        }

        var kindest = settings[true]
            .Where(each => results.Capacity is null || each.Name != Liquidity.FundSize.Name)
            .Where(each => IsTheLeast(each.Axis, each.Name))
            .Select(each => $"{each.Name}={Text.Brief(WinnersValue(each.Name)!.Value)}")
            .ToList();
        if (kindest.Count > 0)
        {
            yield return $"{Subject} has the kindest assumption that was tried: {Text.List(kindest)}. No fund can choose that.";
        }

        if (settings[false].Select(each => EdgeOf(each.Axis, each.Name)).OfType<string>().ToList() is [_, ..] edges)
        {
            yield return $"{Subject} is on the edge of the grid: {Text.List(edges)}. A better configuration may lie beyond.";
        }
    }

    private IEnumerable<string> OnTheComparison()
    {
        if (results.DifferentBenchmarks is var (least, most))
        {
            yield return $"The configurations have different benchmarks, which earned from {Text.Percent(least)} to "
                + $"{Text.Percent(most)} a year, and each is measured against its own. "
                + $"The winner's earned {Text.Percent(Best.Benchmark!.AnnualReturn)}.";
        }

        var limitsOff = (_study.Sweep.Plan.DataSets ?? []).ToDictionary(
            data => data.Key, data => data.Value.Settings.Where(pair => pair.Value == Setting.Off).Select(pair => pair.Key).ToList());
        foreach (var (name, limits) in limitsOff)
        {
            if (limits.FindAll(limit => !limitsOff.Values.All(other => other.Contains(limit))) is [_, ..] own)
            {
                yield return $"The data set {Text.Quote(name)} lacks the columns for {Text.List(own)}, which others can be held to.";
            }
        }

        if (_study.Judged.DaysLeftOut > 0)
        {
            yield return "The data sets do not share all their dates, "
                + $"so the judged periods leave out {Text.Count(_study.Judged.DaysLeftOut, "day")} "
                + "between the first and the last. Returns and drawdowns are of the rest, joined together.";
        }
    }

    private double? WinnersValue(string name) => SettingCatalog.FindSwept(name).NumberIn(results.Winner!.Settings);

    // Null for a point that has no number.
    private List<double?> ValuesOf(Axis axis, string name)
    {
        var (setting, best) = (SettingCatalog.FindSwept(name), results.Winner!.Settings);
        var values = axis.Points
            .Select(point => point.TryGetValue(name, out var text) ? setting.NumberIn(setting.Write(best, text)) : null);
        return [.. values.Distinct()];
    }

    private bool IsTheLeast(Axis axis, string name) =>
        ValuesOf(axis, name) is { Count: > 1 } values && !values.Contains(null) && values.Min() == WinnersValue(name);

    private string? EdgeOf(Axis axis, string name)
    {
        var (setting, values) = (SettingCatalog.FindSwept(name), ValuesOf(axis, name));
        // Off lies beyond the other values, and an offset goes round.
        if (values.Count < LeastValues || values.Contains(null)
            || name == TimingSettings.RebalanceOffset || WinnersValue(name) is not { } own)
        {
            return null;
        }

        var direction = own == values.Max() ? 1 : own == values.Min() ? -1 : 0;
        var beyond = own + (direction * (setting.IsWhole ? 1 : 1e-6 * Math.Max(Math.Abs(own), 1e-6)));
        return direction != 0 && new Findings().Attempt(() => setting.Canonical(Text.Of(beyond))) is not null
            ? $"{name}={Text.Brief(own)} is the {(direction > 0 ? "largest" : "smallest")} that was tried"
            : null;
    }

    private string[] OnLookingAhead() => results.Winner!.SuspectSignal is { } signal
        ? [$"{Subject} trades on {Text.Quote(signal.Name)}, which may look ahead: {signal.LookAhead}. If so, no fund could earn this."]
        : [];

    private string[] OnStoppedStudies() => _study.Pool is { Stopped: [_, ..] stopped }
        ? [$"Only what had ended counts of {Text.Sample(stopped)}, which stopped unfinished. Stopping at a good moment flatters a verdict."]
        : [];
}
