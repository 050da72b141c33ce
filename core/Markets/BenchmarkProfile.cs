using Portfolio.Core.Numerics;

namespace Portfolio.Core.Markets;

/// <summary>What every scenario needs to know of one date's benchmark, computed once.</summary>
internal sealed class BenchmarkProfile
{
    public BenchmarkProfile(CrossSection section)
    {
        Covariances = new double[section.Width];
        section.Risk.Multiply(section.Benchmark, Covariances);
        Variance = Kernels.Dot(Covariances, section.Benchmark);
        Beta = Kernels.Dot(section.Beta, section.Benchmark);
        SectorWeights = section.Sectors.Totals(section.Benchmark);
        SizeWeights = section.Sizes.Totals(section.Benchmark);
        LargestAssetVariance = Enumerable.Range(0, section.Count).Max(section.Risk.VarianceOf);
        ByWeight = [.. Enumerable.Range(0, section.Count).OrderByDescending(asset => section.Benchmark[asset])];
    }

    /// <summary>Ωb.</summary>
    public double[] Covariances { get; }

    /// <summary>b'Ωb.</summary>
    public double Variance { get; }

    public double Beta { get; }

    public double[] SectorWeights { get; }

    public double[] SizeWeights { get; }

    public double LargestAssetVariance { get; }

    /// <summary>The assets, heaviest in the benchmark first.</summary>
    public int[] ByWeight { get; }
}
