using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>What twenty open pages cost a study, on the same cores as its two silos.</summary>
internal static class ViewersSuite
{
    private const int Viewers = 20;
    private const int Rounds = 40;

    /// <summary>Two of a page's updates. The machine's speed drifts, so turns are short and many.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(2);

    public static async Task Run()
    {
        using var scratch = new Scratch();
        using var cluster = new LocalCluster(scratch.Root) { Variables = [("PORTFOLIO_OBJECT_STORE", scratch["objects"])] };
        await cluster.StartRedis();
        await cluster.StartSilo();
        await cluster.StartSilo();
        await using var connection = await ClusterClient.Connect(new RedisAddress(cluster.Address), tls: null, CancellationToken.None);
        // Its configurations cost the same, so its rate is steady.
        var sweep = new Workload(
            MarketGenerator.Generate(new MarketRecipe()), 20, Workload.Lambdas(100), Axis.Of("trading_cost", Costs(50)));
        var study = await new Submission(connection, sweep.Next(), CancellationToken.None).Run();
        using var dashboard = await DashboardProcess.Start(["--cluster", cluster.Address]);
        var members = await connection.Services.GetRequiredService<SiloTable>().Read();
        var silos = members.Select(member => IVitalsGrain.Of(connection.Grains, member.SiloAddress)).ToList();
        string[][] pages =
        [
            ["api/studies?limit=25", "api/cluster"],
            [$"api/studies/{study.Id}", $"api/studies/{study.Id}/heat-map", "api/cluster"],
            ["api/studies?state=running", "api/cluster"],
        ];
        await View(TimeSpan.FromSeconds(30));

        var (figures, before) = (new List<double[]>(), dashboard.Process.ProcessorTime);
        for (var round = 0; round < Rounds; round++)
        {
            // Frozen, it does not even follow the cluster.
            dashboard.Process.Signal("STOP");
            var alone = await RateDuring(() => Task.Delay(Turn));
            dashboard.Process.Signal("CONT");
            figures.Add([alone, await RateDuring(() => View(Turn))]);
        }

        var (rates, busy) = (new Rounds([.. figures]), (dashboard.Process.ProcessorTime - before) / (Rounds * Turn));
        var (mean, margin) = rates.MeanRatio(1, 0);
        Measure.Header("Scenarios a second, with no dashboard", $"With {Viewers} viewers", "Ratio", "The dashboard's share of one core");
        Measure.Row($"{rates.Median(0):F1}", $"{rates.Median(1):F1}", $"{mean:P1} ± {100 * margin:F1}", $"{busy:P1}");

        async Task<double> RateDuring(Func<Task> turn)
        {
            var (first, started) = (await SolvedSoFar(), Stopwatch.GetTimestamp());
            await turn();
            return (await SolvedSoFar() - first) / Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        async Task<double> SolvedSoFar() =>
            (await Task.WhenAll(silos.Select(silo => silo.Read()))).Sum(silo => silo.Periods) / (double)new MarketRecipe().Periods;

        Task View(TimeSpan time) => Task.WhenAll(Enumerable.Range(0, Viewers).Select(async viewer =>
        {
            var end = Task.Delay(time);
            await Task.Delay(PollInterval * viewer / Viewers);
            while (!end.IsCompleted)
            {
                var next = Task.Delay(PollInterval);
                foreach (var route in pages[viewer % pages.Length])
                {
                    await dashboard.Http.GetByteArrayAsync(route);
                }

                await Task.WhenAny(next, end);
            }
        }));
    }

    public static IEnumerable<string> Costs(int count) => Enumerable.Range(0, count).Select(point => $"{point / 100_000m}");
}
