using CsCheck;
using Microsoft.Extensions.DependencyInjection;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Scenarios;
using Portfolio.Silo.Embedded;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Grains;

public sealed class CancellingTests
{
    private static readonly Market Long = MarketGenerator.Generate(new MarketRecipe(3, 250));

    [Theory]
    [InlineData("active-set")]
    [InlineData("osqp")]
    public async Task AWorkerComesBackFromTheMiddleOfAnEndlessPeriod(string solver)
    {
        RequireSolver(solver);
        using var scratch = new Scratch();
        await using var silo = await EmbeddedSilo.Start(scratch.Root, workers: 1);
        var draft = new StudyDraft { Settings = { ["method"] = "published", ["iterations"] = "100000000", ["qp_solver"] = solver } };
        var study = await new SmallStudy(MarketGenerator.Generate(new MarketRecipe(100, 1)), draft).Submit(silo, stop: Token);
        var workers = silo.Services.GetRequiredService<IWorkers>();
        await Until(() => Task.FromResult(workers.Load.Busy == 1), "the period to start");
        await silo.Grains.GetGrain<IStudyGrain>(study.Id).Cancel("someone");
        await Until(() => Task.FromResult(workers.Load.Busy == 0), "the worker to be free", seconds: 60);
    }

    [Fact]
    public void NoSliceStartsOnceAStudyIsCancelled() => Seeded.Cases(20, random =>
    {
        var (cluster, study) = (Slow(random), new SmallStudy(Long, seeds: 2, "1", "2"));
        cluster.Timeline.Run(async () =>
        {
            var handle = await study.Submit(cluster.Connection);
            await cluster.Timeline.Wait(random.Uniform(300, 1500));
            await handle.Cancel();
            await cluster.Timeline.Wait(1500);
            var slices = cluster.Slices;
            await cluster.Timeline.Wait(5000);
            Assert.Equal((StudyPhase.Cancelled, slices), ((await handle.Status()).Phase, cluster.Slices));
        });
    });

    private static SimulatedCluster Slow(PCG random) => new(random, silos: random.Between(1, 3)) { PeriodMilliseconds = 100 };
}
