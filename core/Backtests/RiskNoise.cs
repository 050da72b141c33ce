using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Backtests;

/// <summary>A risk model that is wrong about each asset's volatility by exp(S·z − S²/2), whose mean is 1.</summary>
/// <remarks>One z for each asset, for the whole backtest. Drawing on each date would force trades.</remarks>
internal sealed class RiskNoise(Market market, double size, long seed)
{
    private readonly double[] _scales = Array.ConvertAll(market.AssetIds, id =>
    {
        var draw = new SeededRandom(seed, RandomPurpose.RiskNoise, asset: SeededRandom.KeyOf(id)).NextNormal();
        return PortableMath.Exp((size * draw) - (size * size / 2));
    });

    public RiskModel On(CrossSection section) => section.Risk.Scaled(Kernels.Gather(_scales, section.Assets));
}
