using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>Politis and Romano's resampling of periods in blocks of random length, with a fixed seed.</summary>
/// <remarks>A draw is how often it takes each period, so that its sums are one product of a series and a matrix.</remarks>
internal sealed class StationaryBootstrap
{
    /// <summary>Each batch of draws resamples one seed of every configuration, and its matrix fits in the cache.</summary>
    public const int Batches = 8;

    public const int DrawsInABatch = 256;
    public const int Draws = Batches * DrawsInABatch;

    /// <summary>For each batch, a row for each period and a column for each draw.</summary>
    private readonly Matrix[] _counts = new Matrix[Batches];

    /// <summary>The spread of a draw's sum for independent periods of variance 1. It is under √T, since blocks share the sample's mean.</summary>
    private readonly double _spreadOfSum;

    public StationaryBootstrap(int periods)
    {
        (Periods, MeanBlock) = (periods, Math.Max(1, (int)Math.Round(PortableMath.Pow(periods, 1 / 3.0))));
        var (random, squares) = (new SeededRandom(0, RandomPurpose.Bootstrap), 0.0);
        for (var batch = 0; batch < Batches; batch++)
        {
            var counts = _counts[batch] = new Matrix(periods, DrawsInABatch);
            for (var draw = 0; draw < DrawsInABatch; draw++)
            {
                for (int taken = 0, period = 0; taken < periods; taken++)
                {
                    period = taken == 0 || random.NextUniform() * MeanBlock < 1 ? random.NextIndex(periods) : (period + 1) % periods;
                    counts[period, draw]++;
                }
            }

            squares += Kernels.Dot(counts.All, counts.All) - (periods * DrawsInABatch);
        }

        _spreadOfSum = Math.Sqrt(squares / Draws);
    }

    public int Periods { get; }

    public int MeanBlock { get; }

    /// <summary>How many times wider the draws are for dividing by their measured spread, and not by √T.</summary>
    public double Widening => Math.Sqrt(Periods) / _spreadOfSum;

    /// <summary>Writes the sum of a series over the periods of each draw in a batch.</summary>
    public void Sum(int batch, ReadOnlySpan<double> series, Span<double> result)
    {
        result.Clear();
        Kernels.AddCombination(result, series, _counts[batch]);
    }

    /// <summary>Writes each draw's t statistic, about the series' own mean and by the draw's own standard deviation.</summary>
    /// <param name="batch">Which draws.</param>
    /// <param name="series">It is overwritten.</param>
    /// <param name="result">One for each draw.</param>
    public void Studentise(int batch, Span<double> series, Span<double> result)
    {
        Span<double> squares = stackalloc double[DrawsInABatch];
        var mean = Sample.Mean(series);
        foreach (ref var value in series)
        {
            value -= mean;
        }

        Sum(batch, series, result);
        foreach (ref var value in series)
        {
            value *= value;
        }

        Sum(batch, series, squares);
        for (var draw = 0; draw < DrawsInABatch; draw++)
        {
            var variance = (squares[draw] - (result[draw] * result[draw] / Periods)) / (Periods - 1);
            result[draw] = variance > 0 ? result[draw] / (_spreadOfSum * Math.Sqrt(variance)) : 0;
        }
    }
}
