using System.Net;
using Portfolio.Core.Markets;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Reports;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Studies;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

public sealed class SchedulingTests
{
    private static readonly SiloAddress Small = SiloAddress.New(IPAddress.Loopback, 1, 1);
    private static readonly SiloAddress Large = SiloAddress.New(IPAddress.Loopback, 2, 1);

    [Fact]
    public void SilosFillInProportionToTheirWorkers()
    {
        var flights = new Flights(new Roster(new() { [Small] = 1, [Large] = 4 }));
        var launched = Enumerable.Range(0, 100).Select(flights.TryLaunch).OfType<Flight>().ToList();
        Assert.Equal((15, 3), (launched.Count, flights.Loads[Small]));
        Assert.Single(launched.Take(5), flight => flight.Silo.Equals(Small));
    }

    [Fact]
    public void AtTheEndLongScenariosSpreadToIdleWorkers()
    {
        var workers = new Dictionary<SiloAddress, int> { [Small] = 1 };
        var flights = new Flights(new Roster(workers));
        Enumerable.Range(0, 3).ToList().ForEach(scenario => flights.TryLaunch(scenario)!.IsLong = true);
        workers[Large] = 4;
        flights.Spread();
        Assert.Equal((1, 2, 2), (flights.Loads[Small], flights.Loads[Large], flights.All.Count(flight => flight.Destination is not null)));
    }

    [Fact]
    public void ATallyCountsEachScenarioOnceInAnyOrder() => Seeded.Cases(100, random =>
    {
        int[] told = [.. Enumerable.Range(0, 60).Select(_ => random.Between(0, 39))];
        var batches = told.Select(scenario => new EndedScenario(scenario, new(null, "failed"))).Chunk(random.Between(1, 20));
        var tally = batches.Aggregate(Tally.Empty, (sum, batch) => sum.With(batch));
        Assert.Equal((told.Distinct().Count(), told.Distinct().Count()), (tally.Counted, tally.Failed));
        Assert.Equal(Enumerable.Range(0, 40).Except(told), tally.Uncounted(40));
    });

    [Fact]
    public async Task TheCacheLoadsOnceEvictsTheIdleAndForgetsFailures()
    {
        var (market, loads) = (MarketGenerator.Generate(new MarketRecipe(2, 1)), new List<string>());
        var cache = new MarketCache(
            hash =>
            {
                loads.Add(hash);
                return Task.FromResult<(Market, long)?>(hash == "absent" ? null : (market, 100));
            },
            capacityBytes: 500,
            TaskScheduler.Default);
        using var inUse = await cache.Borrow("a");
        foreach (var hash in "a b b c a b".Split(' '))
        {
            (await cache.Borrow(hash)).Dispose();
        }

        await Assert.ThrowsAsync<DamageException>(() => cache.Borrow("absent"));
        await Assert.ThrowsAsync<DamageException>(() => cache.Borrow("absent"));
        Assert.Equal("a b c b absent absent".Split(' '), loads);
    }

    private sealed class Roster(Dictionary<SiloAddress, int> workers) : ISiloRoster
    {
        public IReadOnlyDictionary<SiloAddress, int> Workers => workers;
    }
}
