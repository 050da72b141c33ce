using Microsoft.Extensions.DependencyInjection;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Scenarios;
using Portfolio.Peers;
using Portfolio.Silo.Embedded;
using Portfolio.Silo.Workers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>What a study of fast periods gets of one silo's workers, when it arrives beside a study of slow ones.</summary>
internal static class SharingSuite
{
    private const int Rounds = 3;
    private const int WarmUps = 4;
    private const int FastScenariosAWorker = 30;

    /// <summary>For the slow study to have every worker before a fast one is submitted.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(0.3);

    private static readonly Priority[] Priorities = [Priority.High, Priority.Normal, Priority.Low];

    public static async Task Run()
    {
        if (!OperatingSystem.IsLinux())
        {
            Console.WriteLine("Skipped. It reads a thread's processor time from Linux.");
            return;
        }

        var market = MarketGenerator.Generate(new MarketRecipe());
        Measure.Header(
            "Workers", "Its priority", "Its period, ms", "The other's, ms", "Its share of the workers' time", "Least share",
            "Its rate against alone", "Workers busy");
        await Share(market, workers: 1);
        await Share(market, workers: 2);
    }

    private static async Task Share(Market market, int workers)
    {
        using var scratch = new Scratch();
        using var pool = new WorkerPool(workers);
        var meter = new MeteredWorkers(pool);
        await using var silo = await EmbeddedSilo.Start(scratch.Root, workers, services => services.AddSingleton<IWorkers>(meter));
        var fast = new Workload(market, FastScenariosAWorker * workers);
        var alone = new List<string>();
        for (var run = 0; run < WarmUps + Rounds; run++)
        {
            alone.Add((await Workload.Finish(silo, fast.Next())).Id);
        }

        var beside = await RunBesideSlow(silo, fast, Slow(market));
        var stints = await meter.Stints();
        var secondsAlone = Measure.Median(alone.Skip(WarmUps).Select(id => new Contest(id, stints).Seconds));
        var slowMs = Stint.PeriodMs([.. stints.Where(stint => stint.StudyId == beside.SlowId)]);
        foreach (var ids in beside.FastIds)
        {
            var contests = ids.Select(id => new Contest(id, stints)).ToList();
            Measure.Row(
                $"{workers}", $"`{Choices.NameOf(ids.Key)}`", $"{Median(each => each.PeriodMs):F2}", $"{slowMs:F0}",
                Percent(Median(each => each.Share)), Percent(contests.Min(each => each.Share)),
                Percent(secondsAlone / Median(each => each.Seconds)), Percent(Median(each => each.BusyWorkers) / workers));

            double Median(Func<Contest, double> figure) => Measure.Median(contests.Select(figure));
        }
    }

    // A floor on the active share makes the search long, and the budget keeps any one period from outlasting a fast study.
    private static LoadedStudy Slow(Market market) => new Workload(
        market, seeds: 100, Axis.Of("min_active_share", "0.95"), Axis.Of("lambda", "0.05"), Axis.Of("iterations", "1000")).Next();

    // One slow study serves every round, since a cancelled one goes on solving for a few seconds and would be a third contender.
    private static async Task<(string SlowId, ILookup<Priority, string> FastIds)> RunBesideSlow(
        Connection silo, Workload fast, LoadedStudy slow)
    {
        var other = await new Submission(silo, slow, CancellationToken.None).Run();
        var watching = other.Watch(_ => { });
        var finished = new List<(Priority Priority, string Id)>();
        foreach (var priority in Enumerable.Repeat(Priorities, Rounds).SelectMany(round => round))
        {
            await Task.Delay(HeadStart);
            var study = fast.Next() with { Card = StudyCard.Blank with { Priority = priority } };
            finished.Add((priority, (await Workload.Finish(silo, study)).Id));
        }

        await other.Cancel();
        if (await watching is not { Phase: StudyPhase.Cancelled, Tally.Failed: 0 })
        {
            throw new InvalidOperationException("The slow study did not have work throughout.");
        }

        return (other.Id, finished.ToLookup(each => each.Priority, each => each.Id));
    }

    private static string Percent(double share) => $"{100 * share:F0}%";
}
