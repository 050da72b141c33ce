using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Markets;

/// <summary>What every scenario needs to know of one date's benchmark, computed once.</summary>
internal sealed class BenchmarkProfile
{
    private readonly CrossSection _section;
    private readonly double[] _sectorWeights;
    private readonly double[] _sizeWeights;

    public BenchmarkProfile(CrossSection section)
    {
        _section = section;
        Covariances = new double[section.Width];
        section.Risk.Multiply(section.Benchmark, Covariances);
        Variance = Kernels.Dot(Covariances, section.Benchmark);
        _sectorWeights = section.Sectors.Totals(section.Benchmark);
        _sizeWeights = section.Sizes.Totals(section.Benchmark);
        LargestAssetVariance = Enumerable.Range(0, section.Count).Max(section.Risk.VarianceOf);
        ByWeight = [.. Enumerable.Range(0, section.Count).OrderByDescending(asset => section.Benchmark[asset])];
    }

    /// <summary>Ωb.</summary>
    public double[] Covariances { get; }

    /// <summary>b'Ωb.</summary>
    public double Variance { get; }

    public double LargestAssetVariance { get; }

    /// <summary>The assets, heaviest in the benchmark first.</summary>
    public int[] ByWeight { get; }

    /// <summary>F'b and b'Db. They wait until they are asked for, as the split of a full matrix does.</summary>
    public Tuple<double[], double> InSplit => field ??= Split(_section.Risk.Split, _section.Benchmark);

    /// <summary>The benchmark's weight in each group.</summary>
    public double[] TotalsOf(Grouping groups) => ReferenceEquals(groups, _section.Sectors) ? _sectorWeights
        : ReferenceEquals(groups, _section.Sizes) ? _sizeWeights
        : groups.Totals(_section.Benchmark);

    private static Tuple<double[], double> Split(RiskSplit split, double[] benchmark) => new(
        [.. Enumerable.Range(0, split.Factors.Rows).Select(factor => Kernels.Dot(split.Factors[factor], benchmark))],
        split.Diagonal.Zip(benchmark, (variance, weight) => variance * weight * weight).Sum());
}
