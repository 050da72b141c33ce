namespace Portfolio.Core.Preparation.PriceSignals;

/// <summary>The log return between two dates. Reversal is its opposite.</summary>
internal static class Momentum
{
    public static double[] Of(KnownData known, DateOnly from, DateOnly to) =>
        [.. Enumerable.Range(0, known.Count)
            .Select(asset => known.FirstPriced(asset) < to ? known.LogReturn(asset, from, to) : double.NaN)];
}
