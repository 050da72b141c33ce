using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Objects;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

internal enum Results
{
    InRedis,
    InAFolder,
    InS3,
}

/// <summary>A test with a Redis of its own, to which it adds silo processes.</summary>
public abstract class ClusterTest : IAsyncLifetime
{
    private readonly Results _results;

    private protected ClusterTest(Results results = Results.InRedis) =>
        (_results, Cluster, S3) = (results, new LocalCluster(Scratch.Root), new LocalS3(Scratch["s3"]));

    private protected Scratch Scratch { get; } = new();

    private protected LocalCluster Cluster { get; }

    private protected LocalS3 S3 { get; }

    private protected string ObjectFolder => Scratch["objects"];

    /// <summary>Their paths, with no marker.</summary>
    private protected IEnumerable<string> StoredObjects =>
        (_results == Results.InS3 ? S3.Objects : Directory.GetFiles(ObjectFolder, "*", SearchOption.AllDirectories))
        .Where(path => Path.GetFileName(path) != ObjectStore.Marker);

    public async ValueTask InitializeAsync()
    {
        Require("redis-server");
        await LongStudy.Results();
        await Cluster.StartRedis();
        if (_results == Results.InS3)
        {
            Require(LocalS3.Tool);
            await S3.Start();
        }

        Cluster.Variables = _results switch
        {
            Results.InS3 => S3.Variables,
            Results.InAFolder => [("PORTFOLIO_OBJECT_STORE", ObjectFolder)],
            _ => [],
        };
    }

    public ValueTask DisposeAsync()
    {
        var logs = Cluster.Logs;
        Cluster.Dispose();
        S3.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
        TestContext.Current.TestOutputHelper?.WriteLine(logs[^Math.Min(logs.Length, 6000)..]);
        Assert.DoesNotContain(LocalCluster.Password, logs, StringComparison.Ordinal);
        return ValueTask.CompletedTask;
    }

    private protected Task<Outcome> OnCluster(params string[] args) => Run([.. args, "--cluster", Cluster.Address]);

    private protected async Task<string> Submit(params string[] args) => (await OnCluster(["run", await LongStudy.File(), "--detach", .. args])).Succeeded().Out.Trim();

    private protected async Task<string[]> StoredKeys() =>
        (await Cluster.RedisCli("keys", "portfolio/state/*")).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Only asks, so the cluster must keep the study going by itself.</summary>
    private protected async Task<StudyStatus> UntilStatus(string id, Func<StudyStatus, bool> condition, string what, int seconds = 120)
    {
        await using var connection = await ClusterClient.Connect(new RedisAddress(Cluster.Address), tls: null, Token);
        var (study, status) = (new StudyHandle(connection, id, Token), (StudyStatus?)null);
        await Until(async () => condition(status = await study.Status()), what, seconds);
        return status!;
    }

    private protected async Task<StudyStatus> UntilUnderWay(string id, int silos)
    {
        var status = await UntilStatus(id, status => status.Tally.Counted > 0 && status.InFlight.Count == silos, "work on every silo");
        Assert.True(status.Tally.Counted < status.Scenarios);
        return status;
    }

    /// <summary>It ends with every scenario exactly once, and with the embedded silo's bytes.</summary>
    private protected async Task AssertFinishesAlike(string id)
    {
        var status = await UntilStatus(id, status => status.Phase == StudyPhase.Finished, "the study to finish");
        Assert.Equal((LongStudy.Scenarios, 0, LongStudy.Scenarios * 270L), (status.Tally.Counted, status.Tally.Failed, status.Tally.PeriodsByStatus.Sum()));
        (await OnCluster("export", id, "--out", Scratch["out"], "--weights")).Succeeded();
        AssertSameResults(await LongStudy.Results(), Scratch["out"]);
    }

    private protected async Task AssertDeletingLeavesNothing(string id)
    {
        (await OnCluster("delete", id)).Succeeded();
        Assert.Empty(await StoredKeys());
        Assert.Empty(_results == Results.InRedis ? [] : StoredObjects);
    }
}
