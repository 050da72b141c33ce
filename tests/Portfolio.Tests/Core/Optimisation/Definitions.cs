using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>The model's formulas written out plainly over the whole universe, sharing no code with the optimiser.</summary>
internal static class Definitions
{
    public static double[] Dense(RebalanceProblem problem, Allocation portfolio) =>
        [.. Enumerable.Range(0, problem.Section.Count).Select(asset => Array.IndexOf(portfolio.Assets, asset) is >= 0 and var i ? portfolio.Weights[i] : 0)];

    public static double Covariance(CrossSection section, int i, int j)
    {
        Span<double> result = [0];
        section.Risk.Covariances(i, [j], result);
        return result[0];
    }

    public static double Variance(RebalanceProblem problem, double[] w)
    {
        var (d, variance) = (Active(problem, w), 0.0);
        for (var i = 0; i < d.Length; i++)
        {
            for (var j = 0; j < d.Length; j++)
            {
                variance += d[i] * Covariance(problem.Section, i, j) * d[j];
            }
        }

        return Math.Max(variance, 0);
    }

    public static double Turnover(RebalanceProblem problem, double[] w)
    {
        var before = problem.Holdings.Assets.Zip(problem.Holdings.Weights).ToDictionary();
        return w.Select((weight, i) => Math.Abs(weight - before.GetValueOrDefault(problem.Section.Assets[i]))).Sum() + before.Where(pair => !problem.Section.Assets.Contains(pair.Key)).Sum(pair => pair.Value);
    }

    public static double Objective(RebalanceProblem problem, double[] w) => Variance(problem, w)
        + (problem.Settings.Lambda * ((problem.Settings.TurnoverPenalty * Turnover(problem, w)) - Active(problem, w).Zip(problem.Alpha, (d, alpha) => d * alpha).Sum()));

    /// <summary>The names of the limits that the weights break.</summary>
    public static List<string> Broken(RebalanceProblem problem, double[] w, double tolerance = 1e-7)
    {
        var (settings, section, d) = (problem.Settings, problem.Section, Active(problem, w));
        var trackingError = Math.Sqrt(Variance(problem, w));
        (string Name, double? Excess)[] excesses =
        [
            ("budget", Math.Abs(w.Sum() - 1)),
            ("long only", -w.Min()),
            ("excluded", w.Where((_, i) => problem.Excluded?[i] == true && !(section.Benchmark[i] > settings.MaxActiveWeight)).Sum()),
            ("min_names", settings.MinNames - w.Count(weight => weight > 0)),
            ("max_names", w.Count(weight => weight > 0) - settings.MaxNames),
            ("min_weight", settings.MinWeight - w.Where(weight => weight > 0).DefaultIfEmpty().Min()),
            ("max_active_weight", d.Max(Math.Abs) - settings.MaxActiveWeight),
            ("max_sector_active", Largest(section.Sectors) - settings.MaxSectorActive),
            ("max_size_active", Largest(section.Sizes) - settings.MaxSizeActive),
            ("max_beta_active", Math.Abs(d.Zip(section.Beta, (active, beta) => active * beta).Sum()) - settings.MaxBetaActive),
            ("min_active_share", settings.MinActiveShare - (1 - w.Zip(section.Benchmark, Math.Min).Sum())),
            ("min_tracking_error", settings.MinTrackingError - trackingError),
            ("max_tracking_error", trackingError - settings.MaxTrackingError),
            ("max_turnover", problem.Holdings.IsCash ? null : Turnover(problem, w) - settings.MaxTurnover),
        ];
        return [.. excesses.Where(limit => limit.Excess > tolerance).Select(limit => limit.Name)];

        double Largest(Grouping groups) => d.Index().GroupBy(pair => groups.GroupOf[pair.Index]).Max(group => Math.Abs(group.Sum(pair => pair.Item)));
    }

    private static double[] Active(RebalanceProblem problem, double[] w) => [.. w.Zip(problem.Section.Benchmark, (weight, benchmark) => weight - benchmark)];
}
