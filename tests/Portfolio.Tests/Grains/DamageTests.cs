using CsCheck;
using Portfolio.Client.Studies;
using Portfolio.Core.Markets;
using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

/// <summary>Each value that two overlapping studies have stored is damaged or lost in turn.</summary>
public sealed class DamageTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(3, 258));
    private static readonly SmallStudy Narrow = new(Market, seeds: 1, "1");
    private static readonly SmallStudy Wide = new(Market, seeds: 1, "1", "2");

    private readonly PCG _random = new(1, 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ItIsNamedAndRunningAgainMendsItForEveryStudy(bool isLost) => ForEachValue(isLost, async (cluster, key) =>
    {
        var (connection, warnings) = (cluster.Connection, new List<string>());
        var (victim, other) = key.Contains(Narrow.Id, StringComparison.Ordinal) ? (Narrow, Wide) : (Wide, Narrow);
        var failure = await Record.ExceptionAsync(async () => victim.AssertWhole(await victim.Export(connection, Commands.Token)));
        var name = key.Split('/', 2)[1];
        Assert.True(failure is null ? key.StartsWith("data-chunk", StringComparison.Ordinal) : failure.Message.Contains(name, StringComparison.Ordinal), $"{failure}");

        var status = await victim.Run(connection, warnings.Add);
        warnings.AddRange(status!.Mended);
        Assert.True(warnings.Count > 0 || key.StartsWith("data-set", StringComparison.Ordinal) || (isLost && key.StartsWith("report", StringComparison.Ordinal)));
        Assert.All(cluster.Values, value => Assert.True(Checksum.Matches(value.Key, value.Value.Bytes)));
        Assert.Contains(key, cluster.Values.Keys);
        victim.AssertWhole(await victim.Export(connection));

        // The record of who wanted it went with it, and the other study must not pay for that.
        await victim.In(connection).Delete();
        other.AssertWhole(await other.Export(connection));
        await other.In(connection).Delete();
        Assert.Empty(cluster.Values.Keys);
    });

    [Fact]
    public void ItCanBeDeletedWithoutBeingMended() => ForEachValue(isLost: false, async (cluster, _) =>
    {
        foreach (var id in (await StudyList.All(cluster.Connection, CancellationToken.None)).ConvertAll(study => study.Id))
        {
            await new StudyHandle(cluster.Connection, id, CancellationToken.None).Delete();
        }

        Assert.Empty(cluster.Values.Keys);
    });

    // As when another study has made a scenario again that the clock stops.
    [Fact]
    public void AnotherRunsPeriodsAreNeverExportedUnderThisOnesSummary()
    {
        var cluster = new SimulatedCluster(_random, silos: 1);
        cluster.Timeline.Run(async () =>
        {
            await Wide.Run(cluster.Connection);
            var keys = Enumerable.Range(0, 2).Select(index => $"{ScenarioState.Kind}/{Wide.Sweep.ScenarioAt(index).Id}").ToList();
            var otherRun = Checksum.Append(keys[0], cluster.Values[keys[1]].Bytes.AsSpan(..^Checksum.Length), StoredFormat.Version);
            cluster.Values[keys[0]] = cluster.Values[keys[0]] with { Bytes = otherRun };
            await Assert.ThrowsAsync<DamageException>(() => Wide.Export(cluster.Connection, Commands.Token));
            Assert.NotEmpty((await Wide.Run(cluster.Connection))!.Mended);
            Assert.NotEmpty(await Wide.Export(cluster.Connection));
        });
    }

    private void ForEachValue(bool isLost, Func<SimulatedCluster, string, Task> check)
    {
        Assert.All([Narrow, Wide], study => Assert.NotEmpty(study.Undisturbed));
        var whole = new SimulatedCluster(_random, silos: 1);
        whole.Timeline.Run(() => Task.WhenAll(Narrow.Run(whole.Connection), Wide.Run(whole.Connection)));
        Assert.Equal(7, whole.Values.Keys.DistinctBy(key => key.Split('/')[0]).Count());
        Assert.All(whole.Values.Keys, key =>
        {
            var cluster = new SimulatedCluster(_random, silos: 2) { Writes = whole.Writes };
            whole.Values.Where(value => value.Key != key).ToList().ForEach(value => cluster.Values.Add(value.Key, value.Value));
            if (!isLost)
            {
                cluster.Values[key] = whole.Values[key] with { Bytes = _random.WithABitFlipped(whole.Values[key].Bytes) };
            }

            cluster.Timeline.Run(() => check(cluster, key));
        });
    }
}
