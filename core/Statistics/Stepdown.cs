using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>Tests many series at once for a mean above 0, by Romano and Wolf's stepdown with Hansen's recentring.</summary>
/// <remarks>The least of its p-values is that of Hansen's test of superior predictive ability.</remarks>
internal static class Stepdown
{
    /// <summary>Writes the series that a batch of draws resamples for a trial.</summary>
    public delegate void Source(int trial, int batch, Span<double> series);

    /// <summary>√T × mean / standard deviation; 0 for a series that does not vary.</summary>
    public static double Statistic(ReadOnlySpan<double> series) =>
        Sample.StandardDeviation(series) is > Performance.NoSpread and var spread
            ? Math.Sqrt(series.Length) * Sample.Mean(series) / spread
            : 0;

    /// <summary>For each trial, the chance that luck alone takes any of it and the weaker ones as far.</summary>
    public static double[] AdjustedPValues(double[] statistics, StationaryBootstrap bootstrap, Source source)
    {
        int[] weakestFirst = [.. Enumerable.Range(0, statistics.Length).OrderBy(trial => statistics[trial])];
        var reached = new int[statistics.Length];
        Parallel.For(0, StationaryBootstrap.Batches, batch => CountDraws(batch, weakestFirst, statistics, bootstrap, source, reached));
        var (adjusted, sofar) = (new double[statistics.Length], 0.0);
        foreach (var trial in weakestFirst.Reverse())
        {
            var own = statistics[trial] > 0 ? (1.0 + reached[trial]) / (1 + StationaryBootstrap.Draws) : 1;
            adjusted[trial] = sofar = Math.Max(sofar, own);
        }

        return adjusted;
    }

    // One pass from the weakest up, so that no trial's draws are kept.
    private static void CountDraws(
        int batch, int[] weakestFirst, double[] statistics, StationaryBootstrap bootstrap, Source source, int[] reached)
    {
        // A trial that is this far below 0 keeps its own mean, so that a hopeless one cannot hide a good one.
        var hopeless = -Math.Sqrt(2 * PortableMath.Log(PortableMath.Log(bootstrap.Periods)));
        var series = new double[bootstrap.Periods];
        var (draws, greatest) = (new double[StationaryBootstrap.DrawsInABatch], new double[StationaryBootstrap.DrawsInABatch]);
        foreach (var trial in weakestFirst)
        {
            source(trial, batch, series);
            var (statistic, count) = (statistics[trial], 0);
            if (Sample.StandardDeviation(series) > Performance.NoSpread)
            {
                bootstrap.Studentise(batch, series, draws);
                var centre = statistic < hopeless ? statistic : 0;
                for (var draw = 0; draw < draws.Length; draw++)
                {
                    greatest[draw] = double.MaxNative(greatest[draw], draws[draw] + centre);
                }
            }

            foreach (var draw in greatest)
            {
                count += draw >= statistic ? 1 : 0;
            }

            Interlocked.Add(ref reached[trial], count);
        }
    }
}
