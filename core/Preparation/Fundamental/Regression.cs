using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>Weighted least squares of one date's returns on exposures, whose last row is the market's: 1 for every asset.</summary>
/// <remarks>
/// f = (XWX' + R)⁻¹XWr, where R is a small share of the diagonal for all but the market. So factors that move together share
/// their return, and a group earns only what sets it apart from the market.
/// </remarks>
internal sealed class Regression
{
    private const double LeastRidge = 0.005;

    private readonly Matrix _exposures;
    private readonly Matrix _weighted;
    private readonly Matrix _root;

    /// <param name="exposures">X, a row for each factor.</param>
    /// <param name="weights">W, padded. An asset with 0 takes no part.</param>
    public Regression(Matrix exposures, double[] weights)
    {
        var size = exposures.Rows;
        (_exposures, Weights, _weighted, _root) = (exposures, weights, new Matrix(size, weights.Length), new Matrix(size, size));
        IsMeasured = new bool[size];
        for (var factor = 0; factor < size; factor++)
        {
            exposures[factor].CopyTo(_weighted[factor]);
            Kernels.Multiply(_weighted[factor], weights);
            for (var other = 0; other <= factor; other++)
            {
                _root[factor, other] = Kernels.Dot(_weighted[factor], exposures[other]);
            }

            IsMeasured[factor] = _root[factor, factor] > 0;
        }

        // With nearly as many factors as assets, the returns would be fitted by large ones that cancel.
        var crowding = (double)IsMeasured.Count(isMeasured => isMeasured) / Math.Max(weights.Count(weight => weight > 0), 1);
        var ridge = LeastRidge + (crowding * crowding);
        for (var factor = 0; factor < size; factor++)
        {
            _root[factor, factor] = !IsMeasured[factor] ? 1 : _root[factor, factor] * (factor < size - 1 ? 1 + ridge : 1);
        }

        if (!Cholesky.TryFactor(_root, size))
        {
            throw new InvalidOperationException("The ridge keeps the normal equations definite.");
        }
    }

    public double[] Weights { get; }

    /// <summary>For each factor, whether any asset that takes part is exposed to it. The others earn 0.</summary>
    public bool[] IsMeasured { get; }

    /// <summary>What each factor earned. Padded.</summary>
    public double[] Fit(ReadOnlySpan<double> returns)
    {
        var earned = new double[_root.Stride];
        for (var factor = 0; factor < _root.Rows; factor++)
        {
            earned[factor] = Kernels.Dot(_weighted[factor], returns);
        }

        Cholesky.Solve(_root, _root.Rows, earned);
        return earned;
    }

    /// <summary>The share of its own specific return that each asset's fit takes up: w·x'(XWX' + R)⁻¹x.</summary>
    public double[] Leverages()
    {
        var (leverages, own) = (new double[Weights.Length], new double[_root.Stride]);
        for (var asset = 0; asset < Weights.Length; asset++)
        {
            Array.Clear(own);
            _exposures.AddColumn(asset, 1, own.AsSpan(0, _root.Rows));
            Cholesky.SolveLower(_root, _root.Rows, own);
            leverages[asset] = Weights[asset] * Kernels.Dot(own, own);
        }

        return leverages;
    }
}
