using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>
/// The probability of backtest overfitting, by combinatorially symmetric cross-validation. Configurations are compared by
/// Sharpe ratio, which needs only each block's sum and sum of squares.
/// </summary>
internal sealed class BacktestOverfitting(int periods, int blocks)
{
    private readonly List<double>[] _sums = [.. Enumerable.Range(0, blocks).Select(_ => new List<double>())];
    private readonly List<double>[] _squares = [.. Enumerable.Range(0, blocks).Select(_ => new List<double>())];
    private int _count;

    public int Blocks => blocks;

    /// <summary>16 blocks, or as many as have two periods each. Null when that is fewer than 4.</summary>
    public static BacktestOverfitting? For(int periods) => periods >= 8 ? new BacktestOverfitting(periods, Math.Min(16, periods / 4 * 2)) : null;

    public void Add(ReadOnlySpan<double> returns)
    {
        for (var block = 0; block < blocks; block++)
        {
            double sum = 0, squares = 0;
            foreach (var value in returns[Start(block)..Start(block + 1)])
            {
                (sum, squares) = (sum + value, squares + (value * value));
            }

            _sums[block].Add(sum);
            _squares[block].Add(squares);
        }

        _count++;
    }

    /// <summary>The share of choices in which the best configuration falls to the lower half. Null with nothing to choose between.</summary>
    public double? Probability() => _count < 2 ? null : Ranks().Average(rank => rank / (_count + 1) <= 0.5 ? 1.0 : 0);

    /// <summary>For each choice of half the blocks, in lexicographic order, the rank on the rest of the best on those. 1 is worst, and ties share.</summary>
    public List<double> Ranks()
    {
        var width = Kernels.Pad(_count);
        foreach (var column in _sums.Concat(_squares))
        {
            column.AddRange(new double[width - column.Count]);
        }

        var (all, inside, outside, work) = ((1 << blocks) - 1, new double[width], new double[width], new double[width]);
        // The highest bit is the first block. A choice and its complement swap the two halves, so one pass serves both.
        var choices = Enumerable.Range(0, all + 1).Reverse().Where(choice => BitOperations.PopCount((uint)choice) == blocks / 2).ToList();
        var ranks = new double[choices.Count];
        for (var i = 0; i < choices.Count / 2; i++)
        {
            Score(choices[i], inside, work);
            Score(all ^ choices[i], outside, work);
            (ranks[i], ranks[^(i + 1)]) = (RankOfBest(inside, outside), RankOfBest(outside, inside));
        }

        return [.. ranks];
    }

    private int Start(int block) => (int)((long)block * periods / blocks);

    // mean·|mean|/variance, which orders as the Sharpe ratio does and needs no root.
    private void Score(int choice, double[] scores, double[] squares)
    {
        Array.Clear(scores);
        Array.Clear(squares);
        var length = 0;
        foreach (var block in Enumerable.Range(0, blocks).Where(block => ((choice >> (blocks - 1 - block)) & 1) == 1))
        {
            Kernels.AddScaled(scores, 1, CollectionsMarshal.AsSpan(_sums[block]));
            Kernels.AddScaled(squares, 1, CollectionsMarshal.AsSpan(_squares[block]));
            length += Start(block + 1) - Start(block);
        }

        for (var i = 0; i < scores.Length; i += Kernels.Lanes)
        {
            var sum = Kernels.Load(scores, i);
            var spread = Vector256.MaxNative((Kernels.Load(squares, i) * length) - (sum * sum), Vector256.Create(1e-30));
            Kernels.Store(sum * Vector256.Abs(sum) / spread, scores, i);
        }
    }

    private double RankOfBest(double[] choosing, double[] judging)
    {
        int best = 0, below = 0, equal = 0;
        for (var i = 1; i < _count; i++)
        {
            best = choosing[i] > choosing[best] ? i : best;
        }

        var own = judging[best];
        foreach (var score in judging.AsSpan(0, _count))
        {
            (below, equal) = (below + (score < own ? 1 : 0), equal + (score == own ? 1 : 0));
        }

        return below + ((equal + 1) / 2.0);
    }
}
