using CsCheck;
using Portfolio.Client;
using Portfolio.Core.Markets;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Records;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

/// <summary>What studies write to an object store, and what becomes of them when it is full or damaged.</summary>
public sealed class PackTests
{
    private static readonly Market TwoPages = MarketGenerator.Generate(new MarketRecipe(3, 258));
    private static readonly SmallStudy Narrow = new(TwoPages, seeds: 1, "1");
    private static readonly SmallStudy Wide = new(TwoPages, seeds: 2, "1", "2");
    private static readonly SmallStudy Other = new(TwoPages, seeds: 1, "3");
    private static readonly SmallStudy Many = new(MarketGenerator.Generate(new MarketRecipe(3, 2)), seeds: 200, "1");

    public PackTests() => Assert.All([Narrow, Wide, Many], study => Assert.NotEmpty(study.Undisturbed));

    [Fact]
    public void AShortScenarioIsWrittenOnceAndSharesItsObject() => InASimulation(new PCG(1, 1), async cluster =>
    {
        await Many.Run(cluster.Connection);
        Many.AssertWhole(await Many.Export(cluster.Connection));
        Assert.Equal(200, cluster.Written.Count(key => key.StartsWith($"{ScenarioState.Kind}/", StringComparison.Ordinal)));
        Assert.InRange(Packs(cluster).Count, 1, 200 / 10);
    });

    [Fact]
    public void AFullStoreHoldsWorkUpAndCanStillBeFreed() => InASimulation(new PCG(1, 1), async cluster =>
    {
        await Narrow.Run(cluster.Connection);
        await Wide.Submit(cluster.Connection);
        cluster.RefusesObjects = _ => true;
        var failure = await Assert.ThrowsAsync<RunFailedException>(() => Wide.Run(cluster.Connection, stop: Commands.Token));
        Assert.Contains("The object store refused a write: No space left", failure.Message, StringComparison.Ordinal);
        await Wide.In(cluster.Connection).Delete();
        Narrow.AssertWhole(await Narrow.Export(cluster.Connection));
        await Narrow.In(cluster.Connection).Delete();
        Assert.Empty(cluster.Objects);
    });

    [Fact]
    public void WhatIsSolvedWaitsForAStoreThatRefusesIt() => InASimulation(new PCG(1, 1), async cluster =>
    {
        var study = await Many.Submit(cluster.Connection);
        cluster.RefusesObjects = _ => true;
        await cluster.Timeline.Wait(60_000);
        Assert.Equal(0, (await study.Status()).Tally.Counted);
        cluster.RefusesObjects = _ => false;
        await cluster.Timeline.Wait(10_000);
        Many.AssertWhole(await Many.Export(cluster.Connection));
        Assert.Equal(200, cluster.Slices);
    });

    [Fact]
    public void AStoreThatHangsIsNamed() => InASimulation(new PCG(1, 1), async cluster =>
    {
        var study = await Narrow.Submit(cluster.Connection);
        cluster.IsSilent = true;
        Assert.All(
            [await Record.ExceptionAsync(() => study.Watch(_ => { })), await Record.ExceptionAsync(study.Delete)],
            failure => Assert.Contains("did not answer", failure?.Message, StringComparison.Ordinal));
    });

    [Fact]
    public void ASiloThatCannotWriteGivesItsWorkToTheOthers() => Seeded.Cases(Suite.Share(20), random =>
    {
        var cluster = new SimulatedCluster(random, silos: random.Between(2, 3), hasObjectStore: true);
        cluster.Timeline.Run(async () =>
        {
            var study = await Wide.Submit(cluster.Connection);
            cluster.RefusesObjects = cluster.Living.First().Equals;
            await cluster.Timeline.Wait(100_000);
            Assert.Equal(StudyPhase.Finished, (await study.Status()).Phase);
            Wide.AssertWhole(await Wide.Export(cluster.Connection));
        });
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void WhatAFrozenSiloWritesAfterADeletionGoesWithALaterOne(bool wrotePacks) => InASimulation(new PCG(1, 1), async cluster =>
    {
        await Wide.Run(cluster.Connection);
        var values = cluster.Values.Where(value => value.Key.StartsWith(ScenarioState.Kind, StringComparison.Ordinal)).ToList();
        var packs = Packs(cluster).ConvertAll(name => (Name: name, Bytes: cluster.Objects[name]));
        await Wide.In(cluster.Connection).Delete();
        values.ForEach(value => cluster.Values.Add(value.Key, value.Value));
        packs.FindAll(_ => wrotePacks).ForEach(pack => cluster.Objects.Add(pack.Name, pack.Bytes));

        var last = await Other.Submit(cluster.Connection);
        await (await Many.Submit(cluster.Connection)).Delete();
        Assert.DoesNotContain(Packs(cluster), name => name.Contains(Wide.Id, StringComparison.Ordinal));
        await last.Delete();
        Assert.Empty(cluster.Objects);
        Assert.Empty(cluster.Values);
    });

    [Fact]
    public void DamageIsNamedOrHarmlessAndIsMendedOrDeleted() => Seeded.Cases(Suite.Share(60), random => InASimulation(random, async cluster =>
    {
        var connection = cluster.Connection;
        await Wide.Run(connection);
        await Narrow.Run(connection);
        var name = random.OneOf([.. random.Chance(0.8) ? Packs(cluster) : [.. cluster.Objects.Keys]]);
        var bytes = cluster.Objects[name];
        cluster.Objects[name] = random.OneOf(
            random.WithABitFlipped(bytes),
            bytes[..random.Between(0, bytes.Length - 1)],
            [.. random.WithABitFlipped(bytes[..30]), .. bytes[30..]]);
        _ = random.Chance(0.2) && cluster.Objects.Remove(name);

        var failure = await Record.ExceptionAsync(async () => Wide.AssertWhole(await Wide.Export(connection, Commands.Token)));
        Assert.True(failure is null || (failure is DamageException && failure.Message.Contains(name, StringComparison.Ordinal)), $"{failure}");
        var mends = random.Chance(0.7) || failure is null;
        if (mends)
        {
            await Wide.Run(connection, warn: _ => { });
            Wide.AssertWhole(await Wide.Export(connection));
        }

        // The packs were written for the wider study, and a damaged index must not cost the other its results.
        await Wide.In(connection).Delete();
        if (mends)
        {
            Narrow.AssertWhole(await Narrow.Export(connection));
        }

        await Narrow.In(connection).Delete();
        Assert.Empty(cluster.Objects);
        Assert.Empty(cluster.Values);
    }));

    private static List<string> Packs(SimulatedCluster cluster) =>
        [.. cluster.Objects.Keys.Where(name => name.StartsWith(Pack.Folder, StringComparison.Ordinal))];

    private static void InASimulation(PCG random, Func<SimulatedCluster, Task> story)
    {
        var cluster = new SimulatedCluster(random, silos: 1, hasObjectStore: true);
        cluster.Timeline.Run(() => story(cluster));
    }
}
