using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

public sealed class FatalScenarioTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(3, 12));
    private static readonly SmallStudy Study = new(Market, seeds: 4, "1", "2");
    private static readonly SmallStudy Neighbour = new(Market, seeds: 5, "3");

    [Fact]
    public void OneThatKillsItsSiloFailsAfterAFewDeathsAndNoOtherDoes() => Seeded.Cases(Suite.Share(40), random =>
    {
        Assert.All([Study, Neighbour], study => Assert.NotEmpty(study.Undisturbed));
        var (killer, period) = (random.Between(0, 7), random.Between(0, Market.PeriodCount - 1));
        var scenario = Study.Sweep.ScenarioAt(killer);
        var fatal = new Backtest(Market, scenario.Settings, scenario.Seed, Holdings.Cash).Run(new Rebalancer()).ElementAt(period);
        var cluster = new SimulatedCluster(random, silos: random.Between(1, 3), hasObjectStore: random.Chance(0.5))
        {
            PeriodMilliseconds = random.OneOf(1, 50, 400),
            IsFatal = (id, solved) => id == scenario.Id && solved.BenchmarkReturn == fatal.BenchmarkReturn,
        };
        cluster.Timeline.Run(async () =>
        {
            var connection = cluster.Connection;
            var tally = (await Task.WhenAll(Study.Run(connection), Neighbour.Run(connection)))[0]!.Tally;
            Assert.Equal((8, 1), (tally.Counted, tally.Failed));
            var outcome = (await cluster.Grains.GetGrain<IReportGrain>(Study.Id).Read(killer, 1, tally))[0]!;
            Assert.Contains($"silo died 3 times in period {period + 1},", outcome.Failure, StringComparison.Ordinal);
            Assert.InRange(cluster.Deaths, Attempt.MostDeathsAlone, Attempt.MostDeathsAlone + 3);
            Neighbour.AssertWhole(await Neighbour.Export(connection));

            cluster.IsFatal = (_, _) => false;
            await Study.Run(connection);
            Study.AssertWhole(await Study.Export(connection));
        });
    });

    // Three kills may fall by chance within one period of one scenario, in about one schedule of sixty.
    [Fact]
    public void SilosThatAreKilledAgainAndAgainSeldomBlameAScenario()
    {
        Suite.OnlyIfFull();
        var (schedules, blamed) = (0, 0);
        Assert.NotEmpty(Study.Undisturbed);
        Seeded.Cases(20, random =>
        {
            var cluster = new SimulatedCluster(random, silos: 1, hasObjectStore: random.Chance(0.5)) { PeriodMilliseconds = 100 };
            schedules++;
            cluster.Timeline.Run(async () =>
            {
                var running = Study.Run(cluster.Connection);
                while (await Task.WhenAny(running, cluster.Timeline.Wait(random.Uniform(1800, 2600))) != running)
                {
                    cluster.KillAll();
                }

                Assert.True(cluster.Deaths > 2 * Attempt.MostDeathsAlone);
                if ((await running)!.Tally.Errors > 0)
                {
                    blamed++;
                    await Study.Run(cluster.Connection);
                }

                Study.AssertWhole(await Study.Export(cluster.Connection));
            });
        });
        Assert.InRange(blamed, 0, schedules / 20);
    }
}
