using Portfolio.Core.Rebalancing;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>The minimum buy-in instances, beside their published values and SCIP.</summary>
internal static class BuyInSuite
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(60);

    public static void Run()
    {
        var (instances, rebalancer) = (BuyIn.All(), new Rebalancer());
        Measure.WarmUp(() => rebalancer.Run(instances[0].Problem, seed: 1));
        Measure.Header("Instance", "Published", "Ours", "Status", "Ours, s", "SCIP's", "Its bound", "SCIP, s");
        foreach (var instance in instances)
        {
            var ours = rebalancer.Run(instance.Problem, seed: 1);
            var seconds = Measure.MedianSeconds(() => rebalancer.Run(instance.Problem, seed: 1), repeats: 3);
            var scip = Scip.Solve(instance.InFactorForm(), Limit);
            Measure.Row(
                instance.Name, Unscaled(instance.Published), Unscaled(ours.Portfolio!.Objective), $"{ours.Status}", $"{seconds:F2}",
                Unscaled(scip.Portfolio?.Objective), Unscaled(scip.LowerBound), $"{scip.Time.TotalSeconds:F1}");
        }
    }

    private static string Unscaled(double? objective) => $"{objective / BuyIn.Scale:F4}";
}
