using Portfolio.Benchmarks.Studies;

namespace Portfolio.Benchmarks.Clusters;

/// <summary>What one solved scenario stores and sends, with and without an object store.</summary>
internal static class FootprintSuite
{
    public static async Task Run()
    {
        Measure.Header("Object store", "Redis memory, kB", "To and from Redis, kB", "In objects, kB", "Scenarios an object");
        foreach (var hasFolder in new[] { false, true })
        {
            var workload = Workload.Cheapest(seeds: 1000);
            await using var rig = await Rig.Start(silos: 1, new() { Workers = 2, HasFolder = hasFolder });
            await workload.RateOn(rig.Connection);
            var before = await Usage.Of(rig);
            await workload.RateOn(rig.Connection);
            var each = (await Usage.Of(rig)).ForEach(workload.Scenarios, since: before);
            Measure.Row(
                hasFolder ? "A folder" : "None", $"{each.RedisMemory / 1e3:F1}", $"{each.RedisBytes / 1e3:F1}",
                $"{each.ObjectBytes / 1e3:F0}", hasFolder ? $"{1 / each.Objects:F0}" : "");
        }
    }
}
