using Portfolio.Core.Numerics;

namespace Portfolio.Core.Risk;

/// <summary>Ω as a full, positive semidefinite matrix.</summary>
internal sealed class FullRisk(Matrix covariance) : RiskModel
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(100);

    private readonly Lock _splitting = new();
    private volatile RiskSplit? _split;

    public Matrix Covariance => covariance;

    /// <summary>Found when the first scenario reaches this date, and never for the published method.</summary>
    public override RiskSplit Split => _split ?? SplitOnce();

    public override double VarianceOf(int asset) => covariance[asset, asset];

    public override void Covariances(int asset, ReadOnlySpan<int> others, Span<double> result)
    {
        var own = covariance[asset];
        for (var i = 0; i < others.Length; i++)
        {
            result[i] = others[i] < 0 ? 0 : own[others[i]];
        }
    }

    public override void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        result.Clear();
        Kernels.AddCombination(result, x[..covariance.Rows], covariance);
    }

    public override double Variance(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        var variance = 0.0;
        for (var i = 0; i < assets.Length; i++)
        {
            var row = covariance[assets[i]];
            var half = row[assets[i]] * weights[i] / 2;
            for (var j = 0; j < i; j++)
            {
                half += row[assets[j]] * weights[j];
            }

            variance += 2 * weights[i] * half;
        }

        return variance;
    }

    // A Lazy would keep one scenario's cancellation, and throw it at every other.
    private RiskSplit SplitOnce()
    {
        while (!_splitting.TryEnter(LookInterval))
        {
            WorkerTurn.ThrowIfCancelled();
        }

        try
        {
            return _split ??= CovarianceSplitter.Split(covariance);
        }
        finally
        {
            _splitting.Exit();
        }
    }
}
