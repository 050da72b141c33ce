using Portfolio.Core.Rebalancing;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>Small random problems against SCIP, with a count of each kind of miss.</summary>
internal static class CrossCheckSuite
{
    private const int Problems = 1000;

    public static void Run()
    {
        var (rebalancer, check) = (new Rebalancer(), new CrossCheck(scipLimit: TimeSpan.FromSeconds(2)));
        var runs = Enumerable.Range(0, Problems).Select(seed =>
        {
            var problem = CrossCheck.Draw(seed);
            var ours = rebalancer.Run(problem, seed: 1);
            var misses = check.Misses(problem, ours);
            misses.ForEach(miss => Console.Error.WriteLine($"Seed {seed}: {miss}"));
            return (ours.Status, Misses: misses);
        }).ToList();

        var kinds = Enum.GetValues<Miss>();
        Measure.Header(["Status", "Problems", .. kinds.Select(kind => $"{kind}")]);
        foreach (var group in runs.GroupBy(run => run.Status).OrderBy(group => group.Key))
        {
            Measure.Row([$"{group.Key}", $"{group.Count()}", .. kinds.Select(kind => $"{group.Count(run => run.Misses.Contains(kind))}")]);
        }
    }
}
