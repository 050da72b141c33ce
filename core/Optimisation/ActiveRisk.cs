using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation;

/// <summary>Computes Ωd as Ωw − Ωb. Active weights are dense and a portfolio is sparse, which matters with a full matrix.</summary>
internal sealed class ActiveRisk
{
    private double[] _weights = [];

    public void Multiply(CrossSection section, ReadOnlySpan<double> activeWeights, Span<double> result)
    {
        Buffers.Reset(ref _weights, section.Width);
        var weights = _weights.AsSpan(0, section.Width);
        activeWeights.CopyTo(weights);
        Kernels.AddScaled(weights, 1, section.Benchmark);
        section.Risk.Multiply(weights, result);
        Kernels.AddScaled(result, -1, section.Profile.Covariances);
    }
}
