using System.Diagnostics;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>Whether the data of the dashboard's live pages slows down as a store or a study grows.</summary>
internal static class PageDataSuite
{
    private const int Requests = 200;

    public static async Task Run()
    {
        using var scratch = new Scratch();
        Measure.Header("Data of", "Small, ms", "Large, ms", "Ratio of medians", "Of means");
        await CompareStudies(scratch);
        await CompareStores(scratch);
    }

    private static LocalCluster ClusterIn(string folder) => new(Directory.CreateDirectory(folder).FullName);

    private static async Task CompareStudies(Scratch scratch)
    {
        using var cluster = ClusterIn(scratch["one"]);
        await cluster.StartRedis("--appendonly", "no");
        await cluster.StartSilo();
        await using var connection = await ClusterClient.Connect(new RedisAddress(cluster.Address), tls: null, CancellationToken.None);
        var market = MarketGenerator.Generate(new MarketRecipe(Assets: 100, Periods: 2));
        var small = await Workload.Finish(connection, Grid(20, 10));
        var large = await new Submission(connection, Grid(500, 400), CancellationToken.None).Run();
        while ((await large.Status()).Progress < 0.5)
        {
            await Task.Delay(1000);
        }

        using var dashboard = await DashboardProcess.Start(["--cluster", cluster.Address]);
        await dashboard.Json($"api/studies/{small.Id}");
        var opening = Stopwatch.StartNew();
        await dashboard.Json($"api/studies/{large.Id}");
        var firstAnswer = opening.Elapsed;
        await dashboard.Json($"api/studies/{large.Id}", study => study["results"] is not null);
        var ranked = opening.Elapsed;
        Compare("A study: 200 configurations, and 200,000 running", (dashboard, PageOf(small)), (dashboard, PageOf(large)));
        if (!(await large.Status()).IsAtWork)
        {
            throw new InvalidOperationException("The large study ended while it was being measured.");
        }

        Console.Error.WriteLine(
            $"Opened half way, the large study answered in {firstAnswer.TotalMilliseconds:F0} ms, "
            + $"and was ranked in {ranked.TotalSeconds:F1} s.");

        LoadedStudy Grid(int lambdas, int costs) =>
            new Workload(market, 1, Workload.Lambdas(lambdas), Axis.Of("trading_cost", ViewersSuite.Costs(costs))).Next();

        static string[] PageOf(StudyHandle study) => [$"api/studies/{study.Id}", $"api/studies/{study.Id}/heat-map"];
    }

    private static async Task CompareStores(Scratch scratch)
    {
        using LocalCluster few = ClusterIn(scratch["few"]), many = ClusterIn(scratch["many"]);
        using var small = await DashboardProcess.Start((await FilledStore.InCluster(few, ListingSuite.FewStudies)).Arguments);
        using var large = await DashboardProcess.Start((await FilledStore.InCluster(many, ListingSuite.UsualStudies)).Arguments);
        string[] list = ["api/studies?limit=25", "api/projects?name=project-0"];
        string[] study = [$"api/studies/{FilledStore.IdOf(FilledStore.Member)}", "api/projects?name=project-0"];
        Compare("The list: 10 studies stored, and 1,000", (small, list), (large, list));
        Compare("`/api/studies`, with no parameter, on those", (small, ["api/studies"]), (large, ["api/studies"]));
        Compare("A study, on those", (small, study), (large, study));
    }

    // Spread over many of the dashboard's own updates.
    private static void Compare(string what, params (DashboardProcess Dashboard, string[] Routes)[] pages)
    {
        var seconds = Measure.InTurn(Requests, [.. pages.Select(page => (Func<double>)(() => SecondsOf(page.Dashboard, page.Routes)))]);
        var means = seconds.Figures.Average(round => round[1]) / seconds.Figures.Average(round => round[0]);
        Measure.Row(what, $"{1e3 * seconds.Median(0):F2}", $"{1e3 * seconds.Median(1):F2}", $"{seconds.Ratio(1, 0):F2}×", $"{means:F2}×");
    }

    private static double SecondsOf(DashboardProcess dashboard, string[] routes)
    {
        Thread.Sleep(40);
        return Measure.Seconds(() => Array.ForEach(routes, route => dashboard.Http.GetByteArrayAsync(route).GetAwaiter().GetResult()));
    }
}
