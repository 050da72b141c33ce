using Portfolio.Client.Connections;
using Portfolio.Core.Markets;
using Portfolio.Peers;
using Portfolio.Silo.Embedded;

namespace Portfolio.Benchmarks.Studies;

/// <summary>What Orleans, the store and tracing cost, against a bare loop over the same scenarios.</summary>
internal static class ThroughputSuite
{
    private const int Rounds = 15;

    public static async Task Run()
    {
        using var scratch = new Scratch();
        await using var embedded = await EmbeddedSilo.Start(scratch.Root, workers: 2);
        using var s3 = new LocalS3(scratch["s3"]);
        await s3.Start();
        await using var inRedis = await Rig.Start(silos: 2, new() { HasFolder = false });
        await using var inS3 = await Rig.Start(silos: 2, new() { HasFolder = false, Environment = s3.Variables });
        await using var inFolder = await Rig.Start(silos: 2, new());
        Connection[] contenders = [embedded, inRedis.Connection, inFolder.Connection, inS3.Connection];
        await WarmUp(contenders);
        Measure.Header("Sweep", "Bare loop, scenarios/s", "Embedded", "Two silos", "With a folder", "With S3");
        foreach (var (name, workload) in new[] { ("cheapest", Workload.Cheapest(seeds: 400)), ("mixed", Workload.Mixed(seeds: 35)) })
        {
            var rates = Measure.InTurn(Rounds, [() => workload.RateOfBareLoop(threads: 2), .. contenders.Select(each => On(each, workload))]);
            var shares = Enumerable.Range(1, contenders.Length).Select(contender => rates.MeanRatio(contender, 0));
            Measure.Row([name, $"{rates.Median(0):F1}", .. shares.Select(share => $"{100 * share.Mean:F0}% ± {100 * share.Margin:F0}")]);
        }
    }

    // Two virtual cores may share one real core. The bare loop's own gain from a second thread shows that.
    public static async Task RunSecondSilo()
    {
        await using Rig two = await Rig.Start(silos: 2, new()), one = await Rig.Start(silos: 1, new());
        await WarmUp(two.Connection, one.Connection);
        var workload = Workload.Cheapest(seeds: 200);
        var rates = Measure.InTurn(
            Rounds, On(two.Connection, workload), On(one.Connection, workload),
            () => workload.RateOfBareLoop(threads: 2), () => workload.RateOfBareLoop(threads: 1));
        Measure.Header("Two silos against one", "Bare loop, two threads against one");
        Measure.Row([.. new[] { rates.MeanRatio(0, 1), rates.MeanRatio(2, 3) }.Select(gain => $"{gain.Mean:F2}× ± {gain.Margin:F2}")]);
    }

    // One worker, so that the receiver has a core of its own, as it would on another machine.
    public static async Task RunTracing()
    {
        using var scratch = new Scratch();
        using var dashboard = await Aspire.Start(scratch.Root);
        await using var quiet = await Rig.Start(silos: 1, new());
        await using var traced = await Rig.Start(silos: 1, new() { Environment = [("OTEL_EXPORTER_OTLP_ENDPOINT", dashboard.Grpc)] });
        await WarmUp(quiet.Connection, traced.Connection);
        var workload = Workload.Cheapest(seeds: 60);
        var rates = Measure.InTurn(2 * Rounds, On(quiet.Connection, workload), On(traced.Connection, workload));
        Measure.Header("Untraced, scenarios/s", "Cost of traces, metrics and logs");
        var (share, margin) = rates.MeanRatio(1, 0);
        Measure.Row($"{rates.Median(0):F1}", $"{100 * (1 - share):F0}% ± {100 * margin:F0}");
    }

    // A silo compiles Orleans' code a second time during its first few thousand scenarios, which would be most of the rounds.
    private static async Task WarmUp(params Connection[] connections)
    {
        foreach (var connection in connections)
        {
            await new Workload(MarketGenerator.Generate(new MarketRecipe(100, 1)), seeds: 8000).RateOn(connection);
        }
    }

    private static Func<double> On(Connection connection, Workload workload) => () => workload.RateOn(connection).GetAwaiter().GetResult();
}
