using Portfolio.Core.Numerics;

namespace Portfolio.Core.Risk;

/// <summary>Ω = FF' + D, with uncorrelated factors of unit variance. Memory is linear in assets × factors.</summary>
internal sealed class FactorRisk : RiskModel
{
    private readonly Matrix _byAsset;

    /// <param name="factors">F', one row a factor.</param>
    /// <param name="specificVariance">D, padded.</param>
    public FactorRisk(Matrix factors, double[] specificVariance)
    {
        Split = new RiskSplit(factors, specificVariance, HasResidual: false);
        _byAsset = new Matrix(specificVariance.Length, factors.Rows);
        for (var factor = 0; factor < factors.Rows; factor++)
        {
            for (var asset = 0; asset < specificVariance.Length; asset++)
            {
                _byAsset[asset, factor] = factors[factor, asset];
            }
        }
    }

    public override RiskSplit Split { get; }

    public ReadOnlySpan<double> LoadingsOf(int asset) => _byAsset[asset][..Split.Factors.Rows];

    /// <summary>Writes a multiple of an asset's loadings, and zeros to pad them.</summary>
    public void WriteLoadings(int asset, double scale, Span<double> result)
    {
        var loadings = Kernels.Vectors(_byAsset[asset]);
        var scaled = Kernels.Vectors(result);
        for (var i = 0; i < loadings.Length; i++)
        {
            scaled[i] = loadings[i] * scale;
        }
    }

    public override RiskModel Scaled(double[] scales)
    {
        var split = Split.Scaled(scales);
        return new FactorRisk(split.Factors, split.Diagonal);
    }

    public override double VarianceOf(int asset) => Kernels.Dot(_byAsset[asset], _byAsset[asset]) + Split.Diagonal[asset];

    public override void Covariances(int asset, ReadOnlySpan<int> others, Span<double> result)
    {
        var own = _byAsset[asset];
        for (var i = 0; i < others.Length; i++)
        {
            result[i] = others[i] < 0 ? 0 : others[i] == asset ? VarianceOf(asset) : Kernels.Dot(own, _byAsset[others[i]]);
        }
    }

    public override void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        Span<double> exposures = stackalloc double[Split.Factors.Rows];
        for (var factor = 0; factor < exposures.Length; factor++)
        {
            exposures[factor] = Kernels.Dot(Split.Factors[factor], x);
        }

        for (var asset = 0; asset < result.Length; asset++)
        {
            result[asset] = Split.Diagonal[asset] * x[asset];
        }

        Kernels.AddCombination(result, exposures, Split.Factors);
    }

    public override double Variance(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        Span<double> exposures = stackalloc double[_byAsset.Stride];
        var specific = 0.0;
        for (var i = 0; i < assets.Length; i++)
        {
            Kernels.AddScaled(exposures, weights[i], _byAsset[assets[i]]);
            specific += Split.Diagonal[assets[i]] * weights[i] * weights[i];
        }

        return Kernels.Dot(exposures, exposures) + specific;
    }
}
