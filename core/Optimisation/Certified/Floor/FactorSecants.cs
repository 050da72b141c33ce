using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A cover of risk for portfolios that may be far apart, but whose exposures to the largest factors are in narrow ranges.</summary>
/// <remarks>It is a <see cref="RiskCover"/> in which the square of each of those exposures is under its secant. Jensen's inequality takes the rest.</remarks>
internal sealed class FactorSecants
{
    private const int MostFactors = 16;

    private double[] _slopes = [];
    private double[] _rest = [];

    /// <summary>The chosen rows of F'.</summary>
    public Matrix Factors { get; } = new();

    /// <summary>What the secants add to the risk at the centre.</summary>
    public double Constant { get; private set; }

    public void Start(Problem problem)
    {
        var (risk, all) = (problem.Section.Risk, problem.Section.Risk.Split.Factors);
        int[] chosen = [.. Enumerable.Range(0, all.Rows).OrderByDescending(factor => Kernels.Dot(all[factor], all[factor])).Take(MostFactors)];
        Factors.Reset(chosen.Length, problem.Section.Width);
        _rest = [.. Enumerable.Range(0, problem.Section.Count).Select(asset => (risk.VarianceOf(asset) * (1 + 1e-12)) - risk.Split.Diagonal[asset])];
        foreach (var (row, factor) in chosen.Index())
        {
            all[factor].CopyTo(Factors[row]);
            for (var asset = 0; asset < _rest.Length; asset++)
            {
                _rest[asset] -= all[factor, asset] * all[factor, asset];
            }
        }
    }

    public Interval[] WidestRanges(Problem problem) =>
        [.. Enumerable.Range(0, Factors.Rows).Select(factor => problem.MostGross * Kernels.MaxMagnitude(Factors[factor])).Select(most => new Interval(-most, most))];

    public void Compute(Interval[] exposures, ReadOnlySpan<double> centre)
    {
        Buffers.Reset(ref _slopes, Factors.Stride);
        Constant = 0;
        for (var factor = 0; factor < Factors.Rows; factor++)
        {
            var (lower, upper) = exposures[factor].Plus(-Kernels.Dot(Factors[factor], centre));
            Kernels.AddScaled(_slopes.AsSpan(0, Factors.Stride), lower + upper, Factors[factor]);
            Constant -= lower * upper;
        }
    }

    /// <inheritdoc cref="RiskCover.Of"/>
    public (double Slope, double Kink) Of(int asset, RiskCover near) =>
        ((2 * near.Gradient[asset]) + _slopes[asset], near.Distance * Math.Max(_rest[asset], 0));
}
