using System.Diagnostics;
using Portfolio.Peers;

namespace Portfolio.Benchmarks;

/// <summary>Timing for comparisons with peers that take seconds or minutes a run, which BenchmarkDotNet would repeat for hours.</summary>
internal static class Measure
{
    /// <summary>Repeats the work until the runtime has had time to optimise it.</summary>
    public static void WarmUp(Action work, double seconds = 3)
    {
        var started = Stopwatch.GetTimestamp();
        do
        {
            work();
        }
        while (Stopwatch.GetElapsedTime(started).TotalSeconds < seconds);
    }

    public static double Seconds(Action work)
    {
        var started = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>A whole portfolio command, with its peak memory.</summary>
    public static async Task<(double Seconds, long Bytes)> Command(string[] arguments, params (string Name, string Value)[] environment)
    {
        var (started, peak) = (Stopwatch.GetTimestamp(), 0L);
        using var run = new ChildProcess([.. ChildProcess.Portfolio, .. arguments], environment);
        for (; !run.HasExited; await Task.Delay(50))
        {
            peak = Math.Max(peak, run.PeakBytes);
        }

        return await run.Finish() == 0
            ? (Stopwatch.GetElapsedTime(started).TotalSeconds, peak)
            : throw new InvalidOperationException(run.Messages);
    }

    public static double MedianSeconds(Action work, int repeats = 7) => Median(Enumerable.Range(0, repeats).Select(_ => Seconds(work)));

    /// <summary>Rounds of one figure from each contender in turn, so that a drift in the machine's speed touches all alike. A first round only warms up.</summary>
    public static Rounds InTurn(int count, params Func<double>[] contenders) =>
        new([.. Enumerable.Range(0, count + 1).Select(_ => Array.ConvertAll(contenders, contender => contender())).ToList().Skip(1)]);

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    public static double GeometricMean(IEnumerable<double> values) => Math.Exp(values.Average(Math.Log));

    /// <summary>Starts a Markdown table.</summary>
    public static void Header(params string[] titles)
    {
        Row(titles);
        Row([.. titles.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
