using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>All that a study found, apart from its scenarios' own periods. Tables, pages and terminals only show it.</summary>
internal sealed class StudyResults
{
    /// <summary>A year. Two vendors' copies of one index differ by less.</summary>
    private const double SameBenchmark = 0.001;

    /// <summary>Of the fund, net long.</summary>
    private const double NearNeutral = 0.2;

    /// <summary>What was run, and how much of it has ended.</summary>
    public required StudyOutline Study { get; init; }

    /// <summary>How many scenarios, stressed or not.</summary>
    public required int Failed { get; init; }

    /// <summary>The periods of completed scenarios: optimal, feasible, relaxed and held.</summary>
    public required long[] PeriodsByStatus { get; init; }

    /// <summary>Those of which some scenario has ended, in the order of <see cref="Ranking"/>.</summary>
    public required IReadOnlyList<ConfigurationResult> Configurations { get; init; }

    /// <summary>In the study's order. They change no rank, and nothing of the evidence.</summary>
    public required IReadOnlyList<StressResult> Stresses { get; init; }

    /// <summary>Null when nothing is ranked.</summary>
    public required Winner? Winner { get; init; }

    /// <summary>Likewise.</summary>
    public required Evidence? Evidence { get; init; }

    /// <summary>The best placebo's score under each seed, from the least: what the sweep would pick with no skill.</summary>
    public required double[] Placebos { get; init; }

    /// <summary>Over all that every scenario ran.</summary>
    public required List<BrokenLimit> BrokenLimits { get; init; }

    public required FirstNotes Notes { get; init; }

    public Capacity? Capacity => field ??= Capacity.Of(Study.Sweep, [.. Configurations.Where(each => each.IsTrial)]);

    /// <summary>Empty unless the winner is a lone peak.</summary>
    public List<ConfigurationResult> PoorNeighbours => field ??= LonePeak.PoorNeighbours(this);

    public Verdict Verdict => field ??= Verdict.On(this);

    public ConfigurationResult? Best => Winner is null ? null : Configurations[0];

    /// <summary>Sizes of one fund are not chosen between.</summary>
    public bool HasRobustChoiceToMake => Stresses is not [] && Evidence?.Trials > 1 && Capacity is not { IsWholeStudy: true };

    /// <summary>The one with the least worst regret, or the better ranked of equals.</summary>
    public ConfigurationResult? RobustChoice => field ??= HasRobustChoiceToMake && Ranked.Min(each => each.WorstRegret) is { } least
        ? Ranked.First(each => each.WorstRegret <= least + RankMetrics.Tie)
        : null;

    /// <summary>Best first.</summary>
    public IEnumerable<ConfigurationResult> Ranked => Configurations.TakeWhile(each => each.Rank is not null);

    public bool IsSignificant => Evidence?.IsSignificant == true;

    public int? PlacebosBeaten =>
        Best?.Seeds.Mean(Study.Plan.RankBy.Name()) is { } score ? Placebos.Count(placebo => placebo < score) : null;

    /// <summary>Whether any configuration's seeds gave different results. Placebos always do, so they count only alone.</summary>
    public bool SeedsDiffer =>
        (Best is null ? Configurations : Ranked).Any(each => each.Seeds[RankBy.NetExcessReturn.Name()]?.StandardDeviation > 0);

    /// <summary>Whether the winner holds the market and is not measured against it, so that the market's rise looks like skill.</summary>
    public bool CountsTheMarketAsSkill => (Best is { IsAgainstCash: true } or { LacksBenchmark: true }) && Winner!.Invested > NearNeutral;

    /// <summary>Whether a winner that is ahead is so only with hindsight. Sizes of one fund are not chosen between.</summary>
    public bool LosesWalkingForward =>
        Best?.ExcessReturn > 0 && Evidence!.WalkForward?.ExcessReturn <= 0 && Capacity is not { IsWholeStudy: true };

    /// <summary>The least and the most that the ranked configurations' benchmarks earned in a year; null if about the same.</summary>
    public (double Least, double Most)? DifferentBenchmarks
    {
        get
        {
            var earned = Ranked.Select(each => each.Benchmark?.AnnualReturn).OfType<double>().DefaultIfEmpty().ToList();
            return earned.Max() - earned.Min() > SameBenchmark ? (earned.Min(), earned.Max()) : null;
        }
    }
}
