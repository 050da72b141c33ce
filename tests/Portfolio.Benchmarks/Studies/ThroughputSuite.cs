using Portfolio.Peers;
using Portfolio.Silo.Embedded;

namespace Portfolio.Benchmarks.Studies;

/// <summary>What Orleans, the store and tracing cost, against a bare loop over the same scenarios.</summary>
internal static class ThroughputSuite
{
    private const int Rounds = 5;

    public static async Task Run()
    {
        using var scratch = new Scratch();
        await using var embedded = await EmbeddedSilo.Start(scratch.Root, workers: 2);
        await using Rig one = await Rig.Start(silos: 1), two = await Rig.Start(silos: 2);
        Measure.Header("Sweep", "Bare loop, scenarios/s", "Embedded", "Two silos", "Two silos against one");
        foreach (var (name, workload) in new[] { ("mixed", Workload.Mixed(seeds: 20)), ("cheapest", Workload.Cheapest(seeds: 300)) })
        {
            var rates = await InTurn(
                () => Task.FromResult(workload.RateOfBareLoop(threads: 2)), () => workload.RateOn(embedded), () => workload.RateOn(two.Connection), () => workload.RateOn(one.Connection));
            Measure.Row(name, $"{Measure.Median(rates.Select(round => round[0])):F1}", $"{100 * Ratio(rates, 1, 0):F0}%", $"{100 * Ratio(rates, 2, 0):F0}%", $"{Ratio(rates, 2, 3):F2}×");
        }
    }

    // One worker, so that the receiver has a core of its own, as it would on another machine.
    public static async Task RunTracing()
    {
        using var scratch = new Scratch();
        using var dashboard = await Dashboard.Start(scratch.Root);
        await using Rig quiet = await Rig.Start(silos: 1), traced = await Rig.Start(silos: 1, ("OTEL_EXPORTER_OTLP_ENDPOINT", dashboard.Grpc));
        var workload = Workload.Cheapest(seeds: 300);
        var rates = await InTurn(() => workload.RateOn(quiet.Connection), () => workload.RateOn(traced.Connection));
        Measure.Header("Untraced, scenarios/s", "Cost of traces, metrics and logs");
        Measure.Row($"{Measure.Median(rates.Select(round => round[0])):F1}", $"{100 * (1 - Ratio(rates, 1, 0)):F1}%");
    }

    // In turn, so that a drift in the machine's speed touches all alike. The first round only warms up.
    private static async Task<List<double[]>> InTurn(params Func<Task<double>>[] contenders)
    {
        var rounds = new List<double[]>();
        while (rounds.Count <= Rounds)
        {
            rounds.Add(new double[contenders.Length]);
            foreach (var (i, contender) in contenders.Index())
            {
                rounds[^1][i] = await contender();
            }

            Console.Error.WriteLine($"scenarios/s: {string.Join(' ', rounds[^1].Select(rate => $"{rate:F1}"))}");
        }

        return rounds[1..];
    }

    private static double Ratio(List<double[]> rounds, int over, int under) => Measure.Median(rounds.Select(round => round[over] / round[under]));
}
