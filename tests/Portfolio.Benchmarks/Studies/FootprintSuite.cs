using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using Portfolio.Core.Markets;
using Portfolio.Peers;
using Portfolio.Silo.Embedded;

namespace Portfolio.Benchmarks.Studies;

/// <summary>What one scenario costs the parts of a cluster that all silos share.</summary>
internal static class FootprintSuite
{
    public static async Task Run()
    {
        var workload = Workload.Cheapest(seeds: 500);
        await using var rig = await Rig.Start(silos: 2);
        await workload.RateOn(rig.Connection);
        var before = await RedisCounters(rig.Cluster);
        await workload.RateOn(rig.Connection);
        var after = await RedisCounters(rig.Cluster);
        Measure.Header("For each ten-year scenario", "Figure");
        Measure.Row("Redis memory, kB", $"{Each("used_memory") / 1e3:F0}");
        Measure.Row("Bytes sent to Redis, kB", $"{Each("total_net_input_bytes") / 1e3:F0}");
        Measure.Row("Redis commands, with those inside its scripts", $"{Each("total_commands_processed"):F1}");
        Measure.Row("Redis processor time, ms", $"{1e3 * (Each("used_cpu_sys") + Each("used_cpu_user")):F2}");
        Measure.Row("Grain calls, each a request and a reply", $"{await CallsForEach(workload):F1}");

        // With next to nothing to solve, what is left is dispatching, storing and counting.
        var idle = new Workload(MarketGenerator.Generate(new MarketRecipe(100, 1)), seeds: 20_000);
        await idle.RateOn(rig.Connection);
        Measure.Row("One-period scenarios a second, with Redis and both silos on this machine", $"{await idle.RateOn(rig.Connection):N0}");

        double Each(string counter) => (double.Parse(after[counter], CultureInfo.InvariantCulture) - double.Parse(before[counter], CultureInfo.InvariantCulture)) / workload.Scenarios;
    }

    private static async Task<Dictionary<string, string>> RedisCounters(LocalCluster cluster) =>
        (await cluster.RedisCli("info")).Split('\n').Select(line => line.Trim().Split(':', 2)).Where(parts => parts.Length == 2).ToDictionary(parts => parts[0], parts => parts[1]);

    private static async Task<double> CallsForEach(Workload workload)
    {
        using var scratch = new Scratch();
        var counter = new CallCounter();
        await using var connection = await EmbeddedSilo.Start(scratch.Root, workers: 2, services => services.AddSingleton<IIncomingGrainCallFilter>(counter));
        await workload.RateOn(connection);
        return (double)counter.Calls / workload.Scenarios;
    }

    private sealed class CallCounter : IIncomingGrainCallFilter
    {
        private long _calls;

        public long Calls => _calls;

        public Task Invoke(IIncomingGrainCallContext context)
        {
            Interlocked.Increment(ref _calls);
            return context.Invoke();
        }
    }
}
