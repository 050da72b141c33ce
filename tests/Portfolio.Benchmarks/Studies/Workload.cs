using System.Diagnostics;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Studies;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>A sweep that can be run again and again, under new seeds so that nothing stored is reused.</summary>
internal sealed class Workload(Market market, int seeds, params Axis[] axes)
{
    private int _runs;

    public int Scenarios => seeds * (int)Sweep.GridSize(axes);

    /// <summary>Ten-year backtests at three values of λ and two turnover penalties.</summary>
    /// <remarks>The budget keeps a few hard periods from setting the rate.</remarks>
    public static Workload Mixed(int seeds) => new(
        SharedData.Sp500, seeds,
        Axis.Of("lambda", "0.05", "0.5", "5"), Axis.Of("turnover_penalty", "0.001", "0.005"), Axis.Of("iterations", "50"));

    /// <summary>The cheapest ten-year backtests, where overhead shows most.</summary>
    public static Workload Cheapest(int seeds) => new(SharedData.Sp500, seeds);

    public static Axis Lambdas(int count) => Axis.Of("lambda", [.. Enumerable.Range(0, count).Select(point => $"{1 + (point / 1000m)}")]);

    public LoadedStudy Next()
    {
        var draft = new StudyDraft { Settings = { ["alpha_noise"] = "0.1" }, Seeds = new(seeds, [.. Enumerable.Range(seeds * _runs++, seeds).Select(seed => (long)seed)]) };
        draft.Axes.AddRange(axes);
        return new LoadedStudy(draft.Plan(market, new Dictionary<string, double>(), new Findings()).Sweep, market);
    }

    /// <summary>Scenarios a second on plain threads, with nothing stored.</summary>
    public double RateOfBareLoop(int threads)
    {
        var (sweep, next) = (Next().Sweep, -1);
        return Scenarios / Measure.Seconds(() => Parallel.For(0, threads, _ =>
        {
            var rebalancer = new Rebalancer();
            while (Interlocked.Increment(ref next) is var index && index < Scenarios)
            {
                var scenario = sweep.ScenarioAt(index);
                BacktestSummary.Of([.. new Backtest(market, scenario.Settings, scenario.Seed, Holdings.Cash).Run(rebalancer)], scenario.Settings);
            }
        }));
    }

    /// <summary>Scenarios a second from submission until the last is stored and counted.</summary>
    public async Task<double> RateOn(Connection connection)
    {
        var (study, started) = (Next(), Stopwatch.GetTimestamp());
        await Finish(connection, study);
        return Scenarios / Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    public static async Task<StudyHandle> Finish(Connection connection, LoadedStudy study)
    {
        var handle = await new Submission(connection, study, CancellationToken.None).Run();
        return (await handle.Watch(_ => { }))?.Tally is { Failed: 0 } ? handle : throw new InvalidOperationException("A scenario failed.");
    }
}
