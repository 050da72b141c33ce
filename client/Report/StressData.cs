using Portfolio.Core.Statistics;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>For the page: the best configurations and the robust choice under each stress, and the winner's spread.</summary>
internal sealed class StressData(StudyResults results)
{
    private const int MostConfigurations = 24;

    private readonly List<ConfigurationResult> _shown =
        [.. results.Ranked.Where(each => each.Rank <= MostConfigurations || each.Number == results.RobustChoice?.Number)];

    public string? LeftOut => results.Stresses is not [] && results.Ranked.Count() > _shown.Count
        ? $"The heat map of stresses has {_shown.Count:N0} configurations: the best, and the robust choice. Regrets are among them all."
        : null;

    public string ToJson() => results is { Stresses: [] } or { Best: null } ? "null" : Json.Of(new
    {
        configurations = _shown.Select(each => new
        {
            number = each.Number,
            rank = each.Rank,
            coordinates = results.Study.Sweep.Coordinates(each.Number),
            worstRegret = Json.Short(each.WorstRegret),
        }),
        unstressed = new
        {
            cells = _shown.Select(each => CellOf(new(each, Change: null) { Regret = each.Regret })),
            spread = SpreadOf(results.Best),
        },
        stresses = results.Stresses.Select(stress => new
        {
            name = stress.Stress.Name,
            settings = stress.Stress.Settings.ToString(),
            randomWindow = stress.Study.Judged.RandomWindow,
            cells = _shown.Select(each => CellOf(stress.Of(each))),
            spread = SpreadOf(stress.Of(results.Best)?.Result),
        }),
    });

    private static IEnumerable<double?>? SpreadOf(ConfigurationResult? result) =>
        result?.Seeds[RankBy.NetExcessReturn.Name()]?.Quantiles.Select(value => Json.Short(value));

    private object? CellOf(StressedConfiguration? own) => own is null ? null : new
    {
        score = Json.Short(own.Result.Seeds.Mean(results.Study.Plan.RankBy.Name())),
        excess = Json.Short(own.Result.ExcessReturn),
        change = Json.Short(own.Change),
        regret = Json.Short(own.Regret),
        winShare = Json.Short(own.WinShare),
        beating = Json.Short(own.Result.Seeds.ShareBeatingBenchmark),
        seeds = own.Result.Seeds.Completed,
        failed = own.Result.Seeds.Failed,
        fallbacks = own.Result.Fallbacks,
    };
}
