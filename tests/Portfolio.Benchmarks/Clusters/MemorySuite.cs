using Portfolio.Benchmarks.Studies;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Clusters;

/// <summary>Peak memory as studies of short scenarios grow, each run and exported by the command on two new silos.</summary>
internal static class MemorySuite
{
    public static async Task Run()
    {
        using var scratch = new Scratch();
        DataSetWriter.Write(MarketGenerator.Generate(new MarketRecipe(20, 13)), MarketGenerator.FactorNames, scratch["data"], overwrite: false);
        Measure.Header("Scenarios", "Configurations", "Seconds", "Client, MB", "Larger silo, MB", "Redis, MB");
        foreach (var (configurations, seeds) in new[] { (1000, 20), (1000, 100), (1000, 200), (20_000, 10), (200_000, 1) })
        {
            var limits = string.Concat(Markets.PapersLimits.Select(limit => $", {limit}: off"));
            var study = scratch.Write("study.yaml", $$"""
                data: data
                settings: {alpha_noise: 0.1{{limits}}}
                sweep:
                  lambda: {from: 1, to: 25, steps: {{configurations / 100}}}
                  turnover_penalty: {from: 0.0001, to: 0.01, steps: 100}
                seeds: {{seeds}}
                """);
            await using var rig = await Rig.Start(silos: 2, new());
            var (seconds, client) = await Measure.Command(
                ["run", study, "--out", rig.Scratch["out"]], ("PORTFOLIO_CLUSTER", rig.Cluster.Address));
            Measure.Row(
                $"{configurations * seeds:N0}", $"{configurations:N0}", $"{seconds:F0}", $"{client / 1e6:F0}",
                $"{rig.Silos.Max(silo => silo.PeakBytes) / 1e6:F0}", $"{(await Usage.Of(rig)).RedisMemory / 1e6:F0}");
        }
    }
}
