using Portfolio.Core.Numerics;

namespace Portfolio.Core.Risk;

/// <summary>MΩM for a diagonal M, without a copy of Ω, and without splitting it again.</summary>
/// <param name="risk">Ω.</param>
/// <param name="scales">M, padded.</param>
internal sealed class ScaledRisk(RiskModel risk, double[] scales) : RiskModel
{
    public override RiskSplit Split => field ??= risk.Split.Scaled(scales);

    public override double VarianceOf(int asset) => scales[asset] * scales[asset] * risk.VarianceOf(asset);

    public override void Covariances(int asset, ReadOnlySpan<int> others, Span<double> result)
    {
        risk.Covariances(asset, others, result);
        for (var i = 0; i < others.Length; i++)
        {
            result[i] *= others[i] < 0 ? 0 : scales[asset] * scales[others[i]];
        }
    }

    public override void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        Span<double> scaled = stackalloc double[scales.Length];
        x[..scales.Length].CopyTo(scaled);
        Kernels.Multiply(scaled, scales);
        risk.Multiply(scaled, result);
        Kernels.Multiply(result[..scales.Length], scales);
    }

    public override double Variance(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        Span<double> scaled = stackalloc double[assets.Length];
        for (var i = 0; i < assets.Length; i++)
        {
            scaled[i] = scales[assets[i]] * weights[i];
        }

        return risk.Variance(assets, scaled);
    }
}
