using System.Net;
using Portfolio.Core.Markets;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Dispatch;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

public sealed class SchedulingTests
{
    private static readonly SiloAddress Small = SiloAddress.New(IPAddress.Loopback, 1, 1);
    private static readonly SiloAddress Large = SiloAddress.New(IPAddress.Loopback, 2, 1);

    private static DateTimeOffset Now => DateTimeOffset.UnixEpoch;

    [Theory]
    [InlineData(100, 3, 12)]
    [InlineData(5, 1, 4)]
    public void SilosFillInProportionToTheirWorkers(int scenarios, int small, int large)
    {
        var dealer = new Dealer(Tally.Empty, scenarios, issuedEarlier: 0);
        var hands = dealer.Follow(new Dictionary<SiloAddress, int> { [Small] = 1, [Large] = 4 }, Now);
        hands.ForEach(hand => dealer.TopUp(hand, scenarios));
        Assert.Equal([small, large], hands.Select(hand => hand.Scenarios.Count));
    }

    [Fact]
    public void AFastSiloGetsMoreAtATime()
    {
        var dealer = new Dealer(Tally.Empty, scenarios: 1000, issuedEarlier: 0);
        var hand = dealer.Follow(new Dictionary<SiloAddress, int> { [Small] = 1 }, Now)[0];
        for (var exchange = 0; exchange < 4; exchange++)
        {
            dealer.TopUp(hand, 1000);
            var orders = dealer.OrdersFor(hand, "study", pass: 0);
            EndedScenario[] ended = [.. orders.Scenarios.Select(scenario => new EndedScenario(scenario, new(null)))];
            Assert.Equal(ended, dealer.Settle(hand, orders, new CrewReport(ended, [], [], ended.Length)));
        }

        Assert.Equal(1000 - (3 + 9 + 21 + 45), dealer.Left);
    }

    [Fact]
    public void AtTheEndScenariosThatWaitOrAreLongSpreadToIdleWorkers()
    {
        var dealer = new Dealer(Tally.Empty, scenarios: 3, issuedEarlier: 0);
        var busy = dealer.Follow(new Dictionary<SiloAddress, int> { [Small] = 1 }, Now)[0];
        dealer.TopUp(busy, 3);
        dealer.Settle(busy, dealer.OrdersFor(busy, "study", pass: 0), new CrewReport([], [2], [new(0, 9), new(1, 5)], 0));
        var idle = dealer.Follow(new Dictionary<SiloAddress, int> { [Small] = 1, [Large] = 4 }, Now)[0];
        dealer.Spread();
        Assert.Equal([0], busy.Scenarios);
        Assert.Equal([2, 1], idle.Scenarios);
        Assert.Equal([2, 1], idle.Arriving);
    }

    [Fact]
    public void WhatASiloHadWhenItWentIsDealtAgainAsSuspect()
    {
        var dealer = new Dealer(Tally.Empty, scenarios: 100, issuedEarlier: 0);
        dealer.TopUp(dealer.Follow(new Dictionary<SiloAddress, int> { [Small] = 1 }, Now)[0], 100);
        var heir = dealer.Follow(new Dictionary<SiloAddress, int> { [Large] = 2 }, Now)[0];
        dealer.TopUp(heir, 100);
        var orders = dealer.OrdersFor(heir, "study", pass: 0);
        Assert.Equal([0, 1, 2, 3, 4, 5], orders.Scenarios);
        Assert.Equal([0, 1, 2], orders.Suspects);
    }

    [Fact]
    public void CopiesTakeNoWorkerAndEndWithTheScenarioThatWasDealt()
    {
        // Of ten seeds each, an earlier pass counted 0 to 3 and 12.
        var counted = Tally.Empty.With(((int[])[0, 1, 2, 3, 12]).Select(scenario => new EndedScenario(scenario, new(null))));
        var dealer = new Dealer(counted, scenarios: 40, issuedEarlier: 20) { EndOfCopies = scenario => (1 + (scenario / 10)) * 10 };
        dealer.TopUp(dealer.Follow(new Dictionary<SiloAddress, int> { [Small] = 1 }, Now)[0], 40);
        var heir = dealer.Follow(new Dictionary<SiloAddress, int> { [Large] = 2 }, Now)[0];
        dealer.TopUp(heir, 40);
        var orders = dealer.OrdersFor(heir, "study", pass: 0);
        Assert.Equal([4, 10, 20, 30], orders.Scenarios);
        EndedScenario[] solved = [.. orders.Scenarios.Select(scenario => new EndedScenario(scenario, new(null, $"{scenario / 10}")))];
        var ended = dealer.Settle(heir, orders, new CrewReport(solved, [], [], 4));
        Assert.Equal(counted.Uncounted(40), ended.Select(each => each.Scenario));
        Assert.All(ended, each => Assert.Equal($"{each.Scenario / 10}", each.Outcome.Failure));
        Assert.Equal(0, dealer.Left);
    }

    [Fact]
    public void AScenarioIsNotDealtUntilItsSourceHasEnded()
    {
        var dealer = new Dealer(Tally.Empty, scenarios: 8, issuedEarlier: 0) { SourceOf = scenario => scenario / 4 * 4 };
        var hand = dealer.Follow(new Dictionary<SiloAddress, int> { [Large] = 2 }, Now)[0];
        dealer.TopUp(hand, 8);
        var orders = dealer.OrdersFor(hand, "study", pass: 0);
        Assert.Equal([0, 4], orders.Scenarios);
        Assert.Equal(6, dealer.Undealt);

        dealer.Settle(hand, orders, new CrewReport([new EndedScenario(4, new(null))], [0], [], 1));
        dealer.TopUp(hand, 8);
        Assert.Equal([0, 5, 6, 7], hand.Scenarios.Order());
        Assert.Equal(3, dealer.Undealt);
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
}
