namespace Portfolio.Core.Preparation.PriceSignals;

/// <summary>Minus the annual volatility.</summary>
internal static class LowVolatility
{
    public static double[] Of(ReturnWindow window) => Array.ConvertAll(window.Variances, variance => -Math.Sqrt(variance));
}
