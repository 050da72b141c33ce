namespace Portfolio.Core.Verdicts;

/// <summary>How one data set's risk model did, over its ranked configurations.</summary>
/// <param name="Name">On the study's data axis.</param>
/// <param name="Configurations">Those that have a risk ratio.</param>
/// <param name="BeyondChance">How many of them are further from 1 than chance allows.</param>
/// <param name="Mean">Of their ratios.</param>
/// <param name="Least">Likewise.</param>
/// <param name="Most">Likewise.</param>
/// <param name="Miss">Their mean distance from 1, in which too much and too little do not cancel.</param>
/// <param name="Realised">Their mean tracking error before costs.</param>
internal sealed record DataSetRisk(
    string Name, int Configurations, int BeyondChance, double Mean, double Least, double Most, double Miss, double? Realised);

/// <summary>Whether a study's forecasts of risk came true.</summary>
internal sealed class RiskForecasts(StudyResults results)
{
    /// <summary>Of the configurations. Chance alone puts one in twenty beyond it, and they move together.</summary>
    private const double ManyOthers = 0.25;

    private readonly List<ConfigurationResult> _measured = [.. results.Ranked.Where(each => each.RiskRatio is not null)];

    /// <summary>Empty unless there are several to compare. The nearest to its forecasts is first.</summary>
    public List<DataSetRisk> ByDataSet() => results.Study.DataSets.Count < 2 ? [] :
    [
        .. from each in _measured
           group each by results.Study.Sweep.Configuration(each.Number).Data into data
           let ratios = data.Select(each => each.RiskRatio!.Value).ToList()
           let miss = ratios.Average(ratio => Math.Abs(ratio - 1))
           orderby miss, data.Key
           select new DataSetRisk(
               data.Key, ratios.Count, data.Count(each => each.RiskRatio!.IsBeyondChance), ratios.Average(), ratios.Min(), ratios.Max(),
               miss, data.Average(each => each.Seeds.Mean("gross_tracking_error"))),
    ];

    public IEnumerable<string> Warnings()
    {
        var subject = Wording.Capitalised(new Wording(results).Subject);
        if (results.Best?.RiskRatio is { IsBeyondChance: true, Value: var ratio })
        {
            var (by, loose) = (Text.Percent(Math.Abs(ratio - 1), 0), ratio > 1);
            yield return $"{subject} ran {by} {(loose ? "more" : "less")} risk than was forecast, period by period, which is beyond chance "
                + $"(a risk ratio of {Text.Fixed(ratio)}). So its limits on risk are {(loose ? "looser" : "tighter")} than they read.";
        }

        var others = _measured.FindAll(each => each.Rank > 1 && each.RiskRatio!.IsBeyondChance);
        if (others.Count > 0 && others.Count >= ManyOthers * (_measured.Count - 1))
        {
            var worst = others.MaxBy(each => Math.Abs(each.RiskRatio!.Value - 1))!;
            yield return $"The forecasts of risk are off by more than chance in {Text.Count(others.Count, "other configuration")}. "
                + $"The furthest is {results.Study.Sweep.Label(worst.Number)}, with a risk ratio of {Text.Fixed(worst.RiskRatio!.Value)}.";
        }
    }
}
