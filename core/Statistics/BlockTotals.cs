using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>For many series, the totals over each block of time from which a metric follows on any set of blocks.</summary>
/// <remarks>Each total has a list for each block, with a place for each series. Those that the metric does not need are empty.</remarks>
internal sealed class BlockTotals(int periods, int blocks, RankBy rankBy)
{
    public RankBy RankBy => rankBy;

    /// <summary>How many of the series, in order, belong to each configuration.</summary>
    public List<int> SeedCounts { get; } = [];

    /// <summary>√P.</summary>
    public List<double> RootOfYear { get; } = [];

    /// <summary>P × log Π(1 + r).</summary>
    public List<double>[] LogGrowth { get; } = Lists(rankBy == RankBy.NetSharpe ? 0 : blocks);

    public List<double>[] BenchmarkLogGrowth { get; } = Lists(rankBy == RankBy.NetSharpe ? 0 : blocks);

    /// <summary>Of the returns whose spread the metric divides by.</summary>
    public List<double>[] Sums { get; } = Lists(rankBy == RankBy.NetExcessReturn ? 0 : blocks);

    public List<double>[] Squares { get; } = Lists(rankBy == RankBy.NetExcessReturn ? 0 : blocks);

    public int LengthOf(int block) => Start(block + 1) - Start(block);

    public void Add(IReadOnlyList<ReturnSeries> seeds, double periodsPerYear)
    {
        SeedCounts.Add(seeds.Count);
        foreach (var seed in seeds)
        {
            RootOfYear.Add(Math.Sqrt(periodsPerYear));
            AddLogGrowth(LogGrowth, seed.Own, periodsPerYear);
            AddLogGrowth(BenchmarkLogGrowth, seed.Benchmark, periodsPerYear);
            AddMoments(rankBy == RankBy.NetSharpe ? seed.OverRiskFree() : seed.Active());
        }
    }

    /// <summary>To whole vectors, once every series is in.</summary>
    public void Pad()
    {
        var width = Kernels.Pad(RootOfYear.Count);
        foreach (var list in (List<double>[])[RootOfYear, .. LogGrowth, .. BenchmarkLogGrowth, .. Sums, .. Squares])
        {
            list.AddRange(new double[width - list.Count]);
        }
    }

    private static List<double>[] Lists(int count) => [.. Enumerable.Range(0, count).Select(_ => new List<double>())];

    private int Start(int block) => (int)((long)block * periods / blocks);

    private void AddLogGrowth(List<double>[] totals, double[] returns, double periodsPerYear)
    {
        for (var block = 0; block < totals.Length; block++)
        {
            var growth = 1.0;
            foreach (var value in returns.AsSpan(Start(block), LengthOf(block)))
            {
                growth *= 1 + value;
            }

            totals[block].Add(periodsPerYear * PortableMath.Log(growth));
        }
    }

    private void AddMoments(double[] returns)
    {
        for (var block = 0; block < Sums.Length; block++)
        {
            double sum = 0, squares = 0;
            foreach (var value in returns.AsSpan(Start(block), LengthOf(block)))
            {
                (sum, squares) = (sum + value, squares + (value * value));
            }

            Sums[block].Add(sum);
            Squares[block].Add(squares);
        }
    }
}
