using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Portfolio.Benchmarks.Studies;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Osqp;
using Portfolio.Grains.Contracts;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Clusters;

/// <summary>The time from a cancellation until a silo's workers are all free, in studies whose periods are long.</summary>
internal static class CancellingSuite
{
    private const int Tries = 6;
    private const string Endless = "method=published iterations=100000000";
    private const string Hard = "lambda=0.01 turnover_penalty=0.5 min_names=20 max_names=30 min_tracking_error=0.08 iterations=100000000";
    private const string Broad = "min_names=off max_names=off min_weight=0 min_active_share=off min_tracking_error=off lambda=0.05";

    public static async Task Run()
    {
        var (usual, large) = (Generated(500), Generated(2000));
        (string Name, Market Market, string Settings)[] studies =
        [
            ("`certified`, at a floor", usual, Hard),
            ("`certified`, with full matrices of 2,000 assets", large.AsFullMatrices(), Hard),
            ("`published`", usual, Endless),
            ("`certified` on OSQP, at a floor", usual, $"{Hard} qp_solver=osqp"),
            ("`certified` on OSQP, with no limit on names", large, $"{Broad} qp_solver=osqp"),
            ("`published` on OSQP", usual, $"{Endless} qp_solver=osqp"),
        ];
        var hasOsqp = Environment.GetEnvironmentVariable(OsqpLibrary.PathVariable) is not null;
        await using var rig = await Rig.Start(silos: 1, new RigOptions { Workers = 2 });
        Measure.Header("Study", "Median, s", "Longest, s");
        var possible = studies.Where(study => hasOsqp || !study.Settings.Contains("osqp", StringComparison.Ordinal));
        foreach (var (name, market, settings) in possible)
        {
            var seconds = new List<double>();
            for (var attempt = 0; attempt < Tries; attempt++)
            {
                seconds.Add(await SecondsToFree(rig, Planned(market, settings), after: TimeSpan.FromSeconds(0.5 + (0.67 * attempt))));
            }

            Measure.Row(name, $"{Measure.Median(seconds):F2}", $"{seconds.Max():F2}");
        }
    }

    private static Market Generated(int assets) => MarketGenerator.Generate(new MarketRecipe(assets, assets > 1000 ? 4 : 100));

    private static LoadedStudy Planned(Market market, string settings)
    {
        var draft = new StudyDraft { Seeds = new(200), Settings = { ["alpha_noise"] = "0.1" } };
        Array.ForEach(settings.Split(' '), draft.Set);
        return new LoadedStudy(draft.Plan(market, new Dictionary<string, double>(), new Findings()).Sweep, market);
    }

    private static async Task<double> SecondsToFree(Rig rig, LoadedStudy study, TimeSpan after)
    {
        var handle = await new Submission(rig.Connection, study, CancellationToken.None).Run();
        var silos = await rig.Connection.Services.GetRequiredService<SiloTable>().Read();
        var vitals = IVitalsGrain.Of(rig.Connection.Grains, silos[0].SiloAddress);
        await Until(async () => await Busy() == 2);
        await Task.Delay(after);

        var started = Stopwatch.GetTimestamp();
        await handle.Cancel();
        await Until(async () => await Busy() == 0);
        return Stopwatch.GetElapsedTime(started).TotalSeconds;

        async Task<int> Busy() => await vitals.Read() is var (_, busy, _) ? busy : 0;
    }

    private static async Task Until(Func<Task<bool>> condition)
    {
        while (!await condition())
        {
            await Task.Delay(10);
        }
    }
}
