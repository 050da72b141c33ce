using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Terms;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>The certified method beside SCIP, problem by problem. Our time includes building the problem; SCIP's is its solve alone.</summary>
internal static class ScipSuite
{
    private static readonly TimeSpan CaseLimit = TimeSpan.FromSeconds(60);

    public static void RunRegimes() => ReportSpeed(SharedData.Cases(SharedData.Sp500).Select(each => (each.Regime, each.Problem)));

    public static void RunMandates() => RunCases("data/mandates");

    public static void RunRules() => RunCases("data/rules");

    public static void ReportSpeed(IEnumerable<(string Regime, RebalanceProblem Problem)> cases)
    {
        var runs = Compare(cases, CaseLimit);
        Measure.Header("Regime", "Ours, ms", "SCIP, s", "Ratio", "Least ratio", "Proven, ours", "SCIP at its limit", "Ours less SCIP's, worst bp");
        foreach (var (name, group) in Grouped(runs))
        {
            Measure.Row(
                name, $"{1e3 * Measure.GeometricMean(group.Select(run => run.Seconds)):F2}", $"{Measure.GeometricMean(group.Select(run => run.Scip.Time.TotalSeconds)):F1}",
                $"{Measure.GeometricMean(group.Select(run => run.Ratio)):N0}×", $"{group.Min(run => run.Ratio):N0}×", $"{group.Count(run => run.IsProven)} of {group.Count}",
                $"{group.Count(run => run.Scip.Time >= CaseLimit)}", $"{group.Max(run => run.Excess):F4}");
        }
    }

    public static void RunOrLibrary() => ReportQuality(Compare(
        from instance in Enumerable.Range(1, 5)
        let section = OrLibrary.Instance(instance)
        from lambda in OrLibrary.Lambdas()
        select ($"port{instance}", new RebalanceProblem(section, Markets.Unlimited.Set($"lambda={lambda} min_names=10 max_names=10 min_weight=0.01"), Holdings.Cash)),
        TimeSpan.FromSeconds(10)));

    private static void RunCases(string folder) =>
        ReportSpeed(SharedData.Cases(SharedData.Enriched("--share", "0.22"), folder).Select(each => (each.Regime, each.Problem)));

    // Within 0.01 bp is a tie: both stop at that gap.
    private static void ReportQuality(List<Run> runs)
    {
        Measure.Header("Problems", "Ours, mean ms", "Ours, longest ms", "SCIP, mean s", "Better", "Tied", "Worse", "Ours less SCIP's, median bp", "Worst bp", "Proven, ours", "Proven, SCIP");
        foreach (var (name, group) in Grouped(runs))
        {
            int better = group.Count(run => run.Excess < -run.Tie), worse = group.Count(run => run.Excess > run.Tie);
            Measure.Row(
                name, $"{1e3 * group.Average(run => run.Seconds):F1}", $"{1e3 * group.Max(run => run.Seconds):F1}", $"{group.Average(run => run.Scip.Time.TotalSeconds):F1}",
                $"{better}", $"{group.Count - better - worse}", $"{worse}", $"{Measure.Median(group.Select(run => run.Excess)):F3}", $"{group.Max(run => run.Excess):F4}",
                $"{group.Count(run => run.IsProven)}", $"{group.Count(run => run.IsProvenByScip)}");
        }
    }

    private static IEnumerable<(string Name, List<Run> Runs)> Grouped(List<Run> runs) =>
        runs.GroupBy(run => run.Group).Select(group => (group.Key, group.ToList())).Append(("all", runs));

    private static List<Run> Compare(IEnumerable<(string Group, RebalanceProblem Problem)> source, TimeSpan limit)
    {
        var (problems, rebalancer) = (source.ToList(), new Rebalancer());
        Measure.WarmUp(() => problems.ForEach(each => Ours(each.Problem)));
        return problems.ConvertAll(each =>
        {
            var run = new Run(each.Group, each.Problem, Ours(each.Problem), Measure.MedianSeconds(() => Ours(each.Problem)), Scip.Solve(each.Problem, limit));
            Console.Error.WriteLine($"{run.Group}: ours {1e3 * run.Seconds:F2} ms, SCIP {run.Scip.Time.TotalSeconds:F1} s, ours less SCIP's {run.Excess:F4} bp");
            return run;
        });

        Rebalance Ours(RebalanceProblem problem) => rebalancer.Run(problem.With(problem.Settings), seed: 1);
    }

    private sealed record Run(string Group, RebalanceProblem Problem, Rebalance Ours, double Seconds, ScipResult Scip)
    {
        public double Ratio => Scip.Time.TotalSeconds / Seconds;

        public double Excess => Problem.Settings.ToBasisPoints(Ours.Portfolio!.Objective - (Scip.Portfolio?.Objective ?? double.PositiveInfinity));

        public double Tie => Problem.Settings.ToBasisPoints(Problem.Settings.OptimalityTolerance);

        public bool IsProven => Ours.Status == RebalanceStatus.Optimal;

        public bool IsProvenByScip => Scip.Portfolio?.Objective - Scip.LowerBound <= 1.1 * Problem.Settings.OptimalityTolerance;
    }
}
