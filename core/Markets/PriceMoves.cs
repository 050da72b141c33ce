namespace Portfolio.Core.Markets;

/// <summary>What a large move in a price looks like, if it is not real.</summary>
internal static class PriceMoves
{
    public const string WrongUnit = "unit";
    public const string Split = "split";

    private static readonly double[] Units = [100, 1000];
    private static readonly double[] Splits = [1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50];

    /// <summary>The factor of 100 or 1,000 that a ratio of prices is near, either way up.</summary>
    public static double? UnitNear(double ratio) => Nearest(Units, ratio, slack: 0.4);

    /// <param name="ratio">Of a price to the one before.</param>
    /// <param name="usual">The size of the asset's usual log return, which a split comes on top of.</param>
    /// <remarks>Real falls of 30% to 40% are far more common than larger ones, so 3-for-2 gets the least slack.</remarks>
    public static double? SplitNear(double ratio, double usual) =>
        Nearest(ratio < 1 ? Splits : Splits[1..], ratio, Math.Clamp(4 * usual, 0.04, ratio is > 0.58 and < 1 ? 0.05 : 0.08));

    /// <summary>Returns already allow for splits.</summary>
    public static string CausesOfAJump(bool isInReturns) =>
        isInReturns ? "a fault in the prices behind it" : "a bad price, a split or a ticker used again";

    public static string DescribeSplit(double ratio, double split) => ratio < 1
        ? double.IsInteger(split) ? $"{Text.Of(split)}-for-1" : $"{Text.Of(2 * split)}-for-2"
        : $"1-for-{Text.Of(split)}";

    private static double? Nearest(double[] factors, double ratio, double slack)
    {
        var size = Math.Max(ratio, 1 / ratio);
        var nearest = factors.MinBy(factor => Math.Max(size / factor, factor / size));
        return Math.Max(size / nearest, nearest / size) <= 1 + slack ? nearest : null;
    }
}
