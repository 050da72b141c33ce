using System.Runtime.Intrinsics;
using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>A configuration's metric on every draw of the bootstrap, as if the periods that are drawn were its history.</summary>
internal sealed class BootstrapScores(StationaryBootstrap bootstrap, RankBy rankBy)
{
    private const int Width = StationaryBootstrap.DrawsInABatch;

    /// <summary>By batch. Neighbours mostly share their benchmark.</summary>
    private readonly (double[] Returns, double PeriodsPerYear, double[] Growth)?[] _benchmarks =
        new (double[], double, double[])?[StationaryBootstrap.Batches];

    private readonly double[] _scores = new double[Width];
    private readonly double[] _sums = new double[Width];
    private readonly double[] _squares = new double[Width];
    private (ReturnSeries? Seed, double[] Logs, double[] Gains, double[] SquaredGains) _terms;

    /// <summary>One for each draw of a batch, until the next call. A ratio over no spread counts as 0.</summary>
    public double[] On(int batch, ReturnSeries seed, double periodsPerYear)
    {
        if (!ReferenceEquals(_terms.Seed, seed))
        {
            var gains = rankBy == RankBy.NetSharpe ? seed.OverRiskFree() : seed.Active();
            _terms = (seed, LogsOf(seed.Own), gains, Array.ConvertAll(gains, gain => gain * gain));
        }

        if (rankBy != RankBy.NetSharpe)
        {
            WriteAnnualGrowth(batch, _terms.Logs, periodsPerYear, _scores);
            Kernels.AddScaled(_scores, -1, BenchmarkGrowth(batch, seed.Benchmark, periodsPerYear));
        }

        if (rankBy != RankBy.NetExcessReturn)
        {
            bootstrap.Sum(batch, _terms.Gains, _sums);
            bootstrap.Sum(batch, _terms.SquaredGains, _squares);
            DivideBySpread(Math.Sqrt(periodsPerYear));
        }

        return _scores;
    }

    private static double[] LogsOf(double[] returns) =>
        Array.ConvertAll(returns, value => PortableMath.Log(Math.Max(1 + value, double.Epsilon)));

    // Π(1 + r)^(P/T)
    private void WriteAnnualGrowth(int batch, double[] logs, double periodsPerYear, double[] result)
    {
        bootstrap.Sum(batch, logs, result);
        foreach (ref var sums in Kernels.Vectors(result))
        {
            sums = PortableMath.RoughExp(sums * (periodsPerYear / bootstrap.Periods));
        }
    }

    private double[] BenchmarkGrowth(int batch, double[] returns, double periodsPerYear)
    {
        if (_benchmarks[batch] is { } known && known.PeriodsPerYear == periodsPerYear && known.Returns.AsSpan().SequenceEqual(returns))
        {
            return known.Growth;
        }

        var growth = new double[Width];
        WriteAnnualGrowth(batch, LogsOf(returns), periodsPerYear, growth);
        _benchmarks[batch] = (returns, periodsPerYear, growth);
        return growth;
    }

    private void DivideBySpread(double rootOfYear)
    {
        var root = Vector256.Create(rootOfYear);
        for (var i = 0; i < Width; i += Kernels.Lanes)
        {
            var moments = (Kernels.Load(_sums, i), Kernels.Load(_squares, i));
            Kernels.Store(rankBy.RatioOf(Kernels.Load(_scores, i), moments, bootstrap.Periods, root), _scores, i);
        }
    }
}
