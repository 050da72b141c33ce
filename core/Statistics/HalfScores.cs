using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>Every configuration's metric on sets of blocks that have the same number n of periods. For one thread.</summary>
/// <remarks>1 + the annual return is Π growth^(P/n) over the blocks. So each block's power is taken once, and a set needs none.</remarks>
internal sealed class HalfScores(BlockTotals totals, int periods)
{
    private readonly List<double>[] _powers = PowersOf(totals.LogGrowth, periods);
    private readonly List<double>[] _benchmarkPowers = PowersOf(totals.BenchmarkLogGrowth, periods);
    private readonly double[] _scores = new double[totals.RootOfYear.Count];
    private readonly double[] _benchmark = new double[totals.RootOfYear.Count];
    private readonly double[] _sums = new double[totals.RootOfYear.Count];
    private readonly double[] _squares = new double[totals.RootOfYear.Count];
    private readonly bool _hasSeeds = totals.SeedCounts.Exists(count => count > 1);

    /// <summary>By configuration and padded with NaN, until the next call. A ratio over no spread counts as 0.</summary>
    public Span<double> On(int[] blocks)
    {
        if (totals.RankBy != RankBy.NetSharpe)
        {
            Multiply(_powers, blocks, _scores);
            Multiply(_benchmarkPowers, blocks, _benchmark);
            Kernels.AddScaled(_scores, -1, _benchmark);
        }

        if (totals.RankBy != RankBy.NetExcessReturn)
        {
            Add(totals.Sums, blocks, _sums);
            Add(totals.Squares, blocks, _squares);
            DivideBySpread();
        }

        if (_hasSeeds)
        {
            AverageOverSeeds();
        }

        var padded = _scores.AsSpan(0, Kernels.Pad(totals.SeedCounts.Count));
        padded[totals.SeedCounts.Count..].Fill(double.NaN);
        return padded;
    }

    private static List<double>[] PowersOf(List<double>[] logGrowth, int periods) => Array.ConvertAll(logGrowth, block =>
    {
        var powers = new List<double>(block.Count);
        for (var i = 0; i < block.Count; i++)
        {
            // Neighbours mostly share their benchmark.
            powers.Add(i > 0 && block[i] == block[i - 1] ? powers[^1] : PortableMath.Exp(block[i] / periods));
        }

        return powers;
    });

    private static Span<Vector256<double>> Vectors(List<double> values) => Kernels.Vectors(CollectionsMarshal.AsSpan(values));

    private static void Multiply(List<double>[] byBlock, int[] blocks, double[] result)
    {
        byBlock[blocks[0]].CopyTo(result);
        var products = Kernels.Vectors(result);
        foreach (var block in blocks.AsSpan(1))
        {
            var factors = Vectors(byBlock[block]);
            for (var i = 0; i < products.Length; i++)
            {
                products[i] *= factors[i];
            }
        }
    }

    private static void Add(List<double>[] byBlock, int[] blocks, double[] result)
    {
        byBlock[blocks[0]].CopyTo(result);
        foreach (var block in blocks.AsSpan(1))
        {
            Kernels.AddScaled(result, 1, CollectionsMarshal.AsSpan(byBlock[block]));
        }
    }

    private void DivideBySpread()
    {
        var roots = Vectors(totals.RootOfYear);
        for (var i = 0; i < _scores.Length; i += Kernels.Lanes)
        {
            var moments = (Kernels.Load(_sums, i), Kernels.Load(_squares, i));
            Kernels.Store(totals.RankBy.RatioOf(Kernels.Load(_scores, i), moments, periods, roots[i / Kernels.Lanes]), _scores, i);
        }
    }

    private void AverageOverSeeds()
    {
        var first = 0;
        for (var configuration = 0; configuration < totals.SeedCounts.Count; configuration++)
        {
            _scores[configuration] = Sample.Mean(_scores.AsSpan(first, totals.SeedCounts[configuration]));
            first += totals.SeedCounts[configuration];
        }
    }
}
