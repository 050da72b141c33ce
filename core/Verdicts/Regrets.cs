using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>A configuration's regret is the highest mean of the ranking's metric, less its own.</summary>
internal static class Regrets
{
    /// <summary>By number. One with a failed seed has none unless all have one, as its mean is of the survivors.</summary>
    public static Dictionary<int, double> Among(IEnumerable<ConfigurationResult> trials, RankBy rankBy)
    {
        var scored = trials.Where(each => each.Score is not null).ToLookup(each => each.Score!.Value.HasFailures);
        var contenders = scored.Contains(false) ? scored[false] : scored[true];
        var metric = rankBy.Name();
        var means = contenders.ToDictionary(each => each.Number, each => each.Seeds.Mean(metric)!.Value);
        var highest = means.Values.DefaultIfEmpty().Max();
        return means.ToDictionary(each => each.Key, each => highest - each.Value);
    }

    /// <summary>Gives each its regret unstressed, and its worst with the stresses. One that lacks any has no worst.</summary>
    public static IEnumerable<ConfigurationResult> AddTo(
        List<ConfigurationResult> configurations, IReadOnlyList<StressResult> stresses, StudyOutline study)
    {
        var unstressed = Among(configurations.Where(each => each.IsTrial), study.Plan.RankBy);
        var isKnown = stresses is [] || !study.IsPartial;
        // A stress that none survives does not tell them apart.
        var telling = stresses.Where(stress => stress.Best is not null).ToList();
        foreach (var each in configurations)
        {
            double? regret = unstressed.TryGetValue(each.Number, out var own) ? own : null;
            var all = telling.Select(stress => stress.Of(each)?.Regret).Append(regret).ToList();
            yield return each with { Regret = regret, WorstRegret = isKnown && !all.Contains(null) ? all.Max() : null };
        }
    }
}
