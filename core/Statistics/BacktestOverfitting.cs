using System.Numerics;
using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>The probability of backtest overfitting, by combinatorially symmetric cross-validation.</summary>
/// <remarks>On each half of the blocks, configurations are compared as the study ranks them: by the mean of a metric over seeds.</remarks>
internal sealed class BacktestOverfitting(int periods, int blocks, RankBy rankBy)
{
    private readonly BlockTotals _totals = new(periods, blocks, rankBy);

    public int Blocks => blocks;

    public int Configurations => _totals.SeedCounts.Count;

    /// <summary>What the probability is when the ranks are random: the share of 1 to N that are at most (N + 1) / 2.</summary>
    public double ByChance => (double)((Configurations + 1) / 2) / Configurations;

    /// <summary>16 blocks, or as many as have two periods each. Null when that is fewer than 4.</summary>
    public static BacktestOverfitting? For(int periods, RankBy rankBy) =>
        periods >= 8 ? new(periods, Math.Min(16, periods / 4 * 2), rankBy) : null;

    /// <summary>Adds a configuration, by the net returns of its seeds.</summary>
    public void Add(IReadOnlyList<ReturnSeries> seeds, double periodsPerYear) => _totals.Add(seeds, periodsPerYear);

    /// <summary>The share of choices in which the best configuration falls to the lower half. Null with nothing to choose between.</summary>
    public double? Probability() => Configurations < 2 ? null : Ranks().Average(rank => rank / (Configurations + 1) <= 0.5 ? 1.0 : 0);

    /// <summary>For each choice of half the blocks, in lexicographic order, the rank on the rest of the best on those.</summary>
    /// <remarks>1 is worst, and ties share.</remarks>
    public double[] Ranks()
    {
        var all = (1 << blocks) - 1;
        var choices = Enumerable.Range(0, all + 1).Reverse().Where(choice => BitOperations.PopCount((uint)choice) == blocks / 2).ToList();
        var ranks = new double[choices.Count];
        // A choice and its complement swap the two halves, so one pass serves both.
        var byLength = Enumerable.Range(0, choices.Count / 2).GroupBy(i => BlocksIn(choices[i]).Sum(_totals.LengthOf));
        _totals.Pad();
        Parallel.ForEach(byLength, sameLength =>
        {
            var (chosen, rest) = (new HalfScores(_totals, sameLength.Key), new HalfScores(_totals, periods - sameLength.Key));
            foreach (var i in sameLength)
            {
                var inside = chosen.On(BlocksIn(choices[i]));
                var outside = rest.On(BlocksIn(all ^ choices[i]));
                (ranks[i], ranks[^(i + 1)]) = (RankOfBest(inside, outside), RankOfBest(outside, inside));
            }
        });
        return ranks;
    }

    private static double RankOfBest(Span<double> choosing, Span<double> judging)
    {
        var own = judging[IndexOfGreatest(choosing)];
        var below = Kernels.CountBelow(judging, own);
        var equal = Kernels.CountBelow(judging, Math.BitIncrement(own)) - below;
        return below + ((equal + 1) / 2.0);
    }

    // The first, among equals.
    private static int IndexOfGreatest(Span<double> scores)
    {
        var (best, most) = (0, scores[0]);
        for (var i = 1; i < scores.Length; i++)
        {
            if (scores[i] > most)
            {
                (best, most) = (i, scores[i]);
            }
        }

        return best;
    }

    // The highest bit is the first block.
    private int[] BlocksIn(int choice) => [.. Enumerable.Range(0, blocks).Where(block => ((choice >> (blocks - 1 - block)) & 1) == 1)];
}
