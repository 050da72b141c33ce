using System.Text.Json.Nodes;
using Portfolio.Client;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>The public client, on a real cluster. A silo takes seconds to start, so each test has several steps.</summary>
[Collection(nameof(Alone))]
public sealed class PortfolioClientTests : ClusterTest
{
    private static readonly DataSet Data = DataSet.Generate(40, 30);

    private static readonly Study Small = Study.Parse($"settings: {{{StudyBench.Limits}}}").On(Data);

    /// <summary>Of 100,000 scenarios, so it is at work whenever a test looks.</summary>
    private static readonly Study Endless = Small.With("alpha_noise", 0.2).Sweep("lambda", Enumerable.Range(1, 100).Select(n => (double)n))
        .WithSeeds(1000);

    private WarningLog Log { get; } = new();

    [Fact]
    public async Task ResultsEqualTheExportAndTheCoreLibrarys()
    {
        await Cluster.StartSilo(workers: 2);
        await using var client = await Connect("ada");
        var data = Data.WithColumn("reversal", date => Data.ReturnsTo(date).ToDictionary(each => each.Key, each => -each.Value / 50));
        var study = Small.On(data).With("alpha", "reversal").With("fill.reversal", 0).With("alpha_noise", 0.2).Sweep("lambda", 1, 25)
            .Stress("dear", new Dictionary<string, string> { ["trading_cost"] = "0.01" }).WithSeeds(2).WithHoldOut(Data.Dates[26]);
        var id = await client.SubmitAsync(study, Token);
        var last = await client.WatchAsync(id, Token).LastAsync(Token);
        Assert.Equal((StudyState.Finished, 8, 8, 0, 1.0), (last.State, last.Scenarios, last.Ended, last.Failed, last.Progress));

        (await OnCluster("export", id, "--out", Scratch["out"])).Succeeded();
        var result = await client.GetResultsAsync(id, Token);
        AssertAsExported(result);
        Assert.Equal(result.Winner!.Number, last.Leader!.Configuration);
        await AssertScenariosAsExported(client, id, result.Winner, data);
        await AssertAProjectIsSealedUntilRevealed(client, study, result);
    }

    [Fact]
    public async Task StudiesAreListedCancelledResumedAndDeleted()
    {
        await Cluster.StartSilo();
        await using PortfolioClient ada = await Connect("ada"), bob = await Connect("bob");
        (await Run("generate", "--assets", "40", "--periods", "3", "--out", Scratch["data"])).Succeeded();
        var file = Scratch.Write("quick.yaml", $"{{data: data, settings: {{{StudyBench.Limits}}}, seeds: 2, project: team, tags: [a, b]}}");
        var quick = await ada.SubmitAsync(Study.Load(file), Token);
        Assert.Contains(Log.Warnings, warning => warning.Contains("every seed gives the same result", StringComparison.Ordinal));
        await ada.WatchAsync("quick", Token).LastAsync(Token);
        var endless = await bob.SubmitAsync(Endless.WithTags("b").WithPriority(StudyPriority.Low), Token);

        Assert.Equal([quick, endless], await Listed(ada, new() { Tags = ["B"] }));
        Assert.Equal([quick], await Listed(ada, new() { Tags = ["a", "b"] }));
        Assert.Equal([quick], await Listed(ada, new() { Project = "team" }));
        Assert.Equal([endless], await Listed(ada, new() { Owner = "Bob", State = StudyState.Running }));
        Assert.Empty(await Listed(ada, new() { Owner = "ada", State = StudyState.Running }));

        await using var watch = bob.WatchAsync(endless, Token).GetAsyncEnumerator(Token);
        Assert.True(await watch.MoveNextAsync());
        await ada.CancelAsync(endless[..8], Token);
        Assert.Equal(StudyState.Cancelled, (await ToTheEnd(watch)).State);
        Assert.True((await ada.GetResultsAsync(endless, Token)).IsPartial);

        await bob.ResumeAsync(endless, Token);
        var resumed = await ada.GetStatusAsync(endless, Token);
        Assert.Equal((StudyState.Running, StudyPriority.Low), (resumed.State, resumed.Priority));
        Assert.Equal(["submitted bob", "cancelled ada", "resumed bob"], resumed.History.Select(deed => $"{deed.Action} {deed.By}"));

        await AssertTokensAndDisposalStopOnlyTheWaiting(bob, endless);
        Assert.Equal(StudyState.Running, (await ada.GetStatusAsync(endless, Token)).State);

        await ada.DeleteAsync(endless, Token);
        await AssertFails<InputException>(() => ada.GetStatusAsync(endless, Token), "ada deleted study");
        await using var reading = ada.ReadScenariosAsync(quick, Token).GetAsyncEnumerator(Token);
        Assert.True(await reading.MoveNextAsync());
        await ada.DeleteAsync(quick, Token);
        await AssertFails<ClusterException>(() => ToTheEnd(reading), "while");
        await ada.DeleteProjectAsync("team", Token);
        Assert.Empty(await ada.ListAsync(cancellationToken: Token));
        Assert.Empty(await StoredKeys());
        Assert.False(Log.IsDisposed);
    }

    [Fact]
    public async Task AFailureToConnectSaysWhy()
    {
        var closed = $"127.0.0.1:{LocalCluster.FreePort()}";
        await AssertFails<ClusterException>(() => PortfolioClient.ConnectAsync(closed, null, Token), $"Cannot reach Redis at {closed}");
        await AssertFails<ClusterException>(() => PortfolioClient.ConnectAsync($"{Cluster.Address}-wrong", null, Token), "password");
        await AssertFails<InputException>(() => PortfolioClient.ConnectAsync($"http://{closed}", null, Token), "not a Redis address");
        await AssertFails<InputException>(() => PortfolioClient.ConnectAsync(closed, new() { TlsKey = "key.pem" }, Token), "TlsAuthority");

        // With no silo, it waits for one.
        using var stop = new CancellationTokenSource();
        var connecting = PortfolioClient.ConnectAsync(Cluster.Address, null, stop.Token);
        await Until(async () => await RedisClients() > 1, "the connection to Redis");
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => connecting);
        await Until(async () => await RedisClients() == 1, "the connection to close");

        async Task<int> RedisClients() => (await Cluster.RedisCli("client", "list")).Split('\n').Length;
    }

    private static async Task<string[]> Listed(PortfolioClient client, StudyFilter filter) =>
        [.. (await client.ListAsync(filter, Token)).Select(study => study.Id)];

    private static async Task<T> ToTheEnd<T>(IAsyncEnumerator<T> items)
    {
        var last = items.Current;
        while (await items.MoveNextAsync())
        {
            last = items.Current;
        }

        return last;
    }

    private static async Task AssertFails<T>(Func<Task> call, string cause)
        where T : Exception => Assert.Contains(cause, (await Assert.ThrowsAsync<T>(call)).Message, StringComparison.Ordinal);

    private static double? Cell(Dictionary<string, string> row, string column) => row[column] is "" ? null : row.Number(column);

    private static void AssertFigures(Dictionary<string, string> row, ConfigurationSummary summary)
    {
        Assert.Equal((row.Number("seeds"), row.Number("failed_seeds")), (summary.Seeds, summary.FailedSeeds));
        Assert.Equal((row["lambda"], "reversal"), (summary.Settings["lambda"], summary.Settings["alpha"]));
        Assert.NotNull(summary.Means["net_excess_return"]);
        Assert.All(summary.Means, mean => Assert.Equal(Cell(row, $"{mean.Key}_mean"), mean.Value));
    }

    private static async Task AssertAProjectIsSealedUntilRevealed(PortfolioClient client, Study study, StudyResult open)
    {
        var id = await client.SubmitAsync(study.WithKey("project", "team"), Token);
        await client.WatchAsync(id, Token).LastAsync(Token);
        var pooled = await client.GetProjectResultsAsync("team", Token);
        Assert.Equal((true, open.PValue, null), (pooled.IsSealed, pooled.PValue, pooled.Winner!.HeldOutExcessReturn));
        Assert.Equal(26, (await client.ReadScenariosAsync(id, Token).FirstAsync(Token)).Backtest.Periods.Count);
        await client.RevealAsync(id, Token);
        Assert.Equal(open.Winner!.HeldOutExcessReturn, (await client.GetResultsAsync(id, Token)).Winner!.HeldOutExcessReturn);
    }

    private static async Task AssertTokensAndDisposalStopOnlyTheWaiting(PortfolioClient client, string running)
    {
        using var stop = new CancellationTokenSource();
        await using var stopped = client.WatchAsync(running, CancellationToken.None).GetAsyncEnumerator(stop.Token);
        Assert.True(await stopped.MoveNextAsync());
        var waiting = ToTheEnd(stopped);
        await stop.CancelAsync();
        Assert.Equal(stop.Token, (await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting)).CancellationToken);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => client.DeleteAsync(running, stop.Token));

        await using var orphaned = client.WatchAsync(running, Token).GetAsyncEnumerator(Token);
        Assert.True(await orphaned.MoveNextAsync());
        waiting = ToTheEnd(orphaned);
        await client.DisposeAsync();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => waiting);
        await Assert.ThrowsAsync<ObjectDisposedException>(() => client.CancelAsync(running, Token));
    }

    private Task<PortfolioClient> Connect(string user) =>
        PortfolioClient.ConnectAsync(Cluster.Address, new() { User = user, LoggerFactory = Log }, Token);

    private void AssertAsExported(StudyResult result)
    {
        var record = JsonNode.Parse(File.ReadAllText(Scratch["out/study.json"]))!;
        Assert.Equal(((string)record["outcome"]!).Replace("_", "", StringComparison.Ordinal), $"{result.Outcome}", ignoreCase: true);
        Assert.Equal(((double)record["p_value"]!, (int)record["trials"]!), (result.PValue, result.Trials));
        Assert.Equal((int)record["best_configuration"]!, result.Winner!.Number);
        Assert.Equal((int)record["robust_configuration"]!, result.RobustChoice!.Number);
        Assert.Equal((double)record["held_out"]!["net_excess_return"]!, result.Winner.HeldOutExcessReturn);

        var rows = Rows(Scratch["out/configurations.csv"]);
        Assert.Equal([1, 2], result.Configurations.Select(each => each.Rank));
        Assert.All(result.Configurations, each =>
        {
            var row = rows[each.Number - 1];
            Assert.Equal(
                (Cell(row, "rank"), Cell(row, "adjusted_p_value"), Cell(row, "worst_regret")),
                (each.Rank, each.AdjustedPValue, each.WorstRegret));
            AssertFigures(row, each);
        });

        Assert.Equal(2, result.Stresses.Count);
        Assert.All(Rows(Scratch["out/stresses.csv"]).Zip(result.Stresses), pair =>
        {
            var (row, each) = pair;
            Assert.Equal((row["stress"], Cell(row, "change"), Cell(row, "regret")), (each.Stress, each.Change, each.Regret));
            AssertFigures(row, each.Configuration);
        });
    }

    private async Task AssertScenariosAsExported(PortfolioClient client, string id, ConfigurationSummary winner, DataSet data)
    {
        var runs = await client.ReadScenariosAsync(id, Token).ToListAsync(Token);
        Assert.Equal((8, 4), (runs.Count, runs.Count(run => run.Stress == "dear")));
        var rows = Rows(Scratch["out/summary.csv"]).ToDictionary(row => row["scenario"]);
        Assert.All(runs.Where(run => run.Stress is null), run =>
            Assert.All(run.Backtest.Metrics, metric => Assert.Equal(Cell(rows[run.Id], metric.Key), metric.Value)));

        var stored = runs.Single(run => (run.Configuration, run.Seed, run.Stress) == (winner.Number, 2, null)).Backtest.Periods;
        var local = winner.Strategy.Backtest(data, seed: 2).Periods;
        Assert.Equal(local.Select(period => (period.Date, period.NetReturn)), stored.Select(period => (period.Date, period.NetReturn)));
        Assert.Equal(local[^1].Weights, stored[^1].Weights);
    }
}
