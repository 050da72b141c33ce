using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Risk;
using Portfolio.Core.Terms;

namespace Portfolio.Peers;

internal enum Miss
{
    /// <summary>SCIP has a portfolio under our bound, or one where we prove that there is none.</summary>
    InvalidBound,

    BrokenLimit,

    /// <summary>We relax a limit, and SCIP meets them all.</summary>
    MissedPortfolio,

    /// <summary>SCIP's portfolio is better by more than 0.05 bp.</summary>
    Beaten,

    /// <summary>We claim that a limit has moved as little as it can, and SCIP needs less.</summary>
    MovedTooFar,
}

/// <summary>Seeded rebalances of 16 to 30 assets, and what SCIP shows to be wrong with our answers to them.</summary>
/// <param name="scipLimit">For each solve.</param>
internal sealed class CrossCheck(TimeSpan scipLimit)
{
    /// <summary>Our bisection is ten times as fine.</summary>
    private const double ClearlyLess = 0.98;

    /// <summary>How often SCIP has given a portfolio within the limits. Without one, it can show nothing wrong.</summary>
    public int Compared { get; private set; }

    /// <summary>A third have a singular covariance, and a third a full matrix.</summary>
    public static RebalanceProblem Draw(int seed)
    {
        var random = new Random(~seed);
        var settings = new RandomStrategies(seed).Small();
        var section = MarketGenerator.Generate(new MarketRecipe(random.Next(16, 31), Periods: 1, seed)).For(settings).Sections[0];
        var risk = random.Next(3) == 0 ? new FactorRisk(section.Risk.Split.Factors, new double[section.Width]) : section.Risk;
        var reshaped = random.Next(3) == 0 ? section.WithRisk(risk).AsFullMatrix() : section.WithRisk(risk);
        if (reshaped.Risk is FullRisk full)
        {
            Definiteness.Repair(full.Covariance);
        }

        int[] held = [.. Enumerable.Range(0, section.Count).Where(asset => random.NextDouble() < 0.2 + (3 * section.Benchmark[asset]))];
        var sizes = Array.ConvertAll(held, asset => section.Benchmark[asset] + (0.1 * random.NextDouble()));
        var holdings = random.Next(3) == 0 ? Holdings.Cash : new Holdings(held, Array.ConvertAll(sizes, size => size / sizes.Sum()));
        return new RebalanceProblem(reshaped, settings, holdings);
    }

    public List<Miss> Misses(RebalanceProblem problem, Rebalance ours)
    {
        var (settings, portfolio, theirs) = (problem.Settings, ours.Portfolio!, ScipObjective(problem));
        Compared += theirs is null ? 0 : 1;
        var isRelaxed = ours.Status == RebalanceStatus.Relaxed;
        var claimsLeast = isRelaxed && !ours.Note.Contains("may be enough", StringComparison.Ordinal);
        (Miss Kind, bool IsSeen)[] checks =
        [
            // SCIP meets limits to its own tolerance, which is worth a little of the objective.
            (Miss.InvalidBound, isRelaxed ? theirs is not null && ours.Conflict!.IsProven : theirs < ours.LowerBound - (0.5 * settings.OptimalityTolerance)),
            (Miss.BrokenLimit, !isRelaxed && !problem.Plain.Admits(portfolio)),
            (Miss.MissedPortfolio, isRelaxed && theirs is not null),
            (Miss.Beaten, !isRelaxed && theirs is { } objective && settings.ToBasisPoints(portfolio.Objective - objective) > 0.05),
            (Miss.MovedTooFar, claimsLeast && SmallerMoves(problem, ours).Any(moved => ScipObjective(moved) is not null)),
        ];
        return [.. checks.Where(check => check.IsSeen).Select(check => check.Kind)];
    }

    // Each limit of the conflict alone, moved by a smaller share of its value than ours was.
    private static IEnumerable<RebalanceProblem> SmallerMoves(RebalanceProblem problem, Rebalance ours) =>
        from move in LimitMove.BrokenBy(ours.Portfolio!, problem)
        where move.From != 0
        from limit in ours.Conflict!.Limits
        where limit is { IsFixed: false, Column: null }
        let value = limit.ValueIn(problem.Settings)!.Value
        let distance = ClearlyLess * Math.Abs(value * (move.To - move.From) / move.From)
        let step = limit.Setting.IsWhole ? Math.Floor(distance) : distance
        where step > 0
        select problem.Loosened(limit.With(problem.Settings, limit.IsFloor ? Math.Max(value - step, 0) : value + step));

    private double? ScipObjective(RebalanceProblem problem) =>
        Scip.Solve(problem, scipLimit).Portfolio is { } portfolio && problem.Plain.Admits(portfolio) ? portfolio.Objective : null;
}
