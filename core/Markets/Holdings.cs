namespace Portfolio.Core.Markets;

/// <summary>A portfolio carried from one date to the next.</summary>
/// <param name="Assets">Indexes into <see cref="Market.AssetIds"/>; negative for an asset that the market never has.</param>
/// <param name="Weights">Their weights, negative for shorts.</param>
internal sealed record Holdings(int[] Assets, double[] Weights)
{
    public static readonly Holdings Cash = new([], []);

    public bool IsCash => Assets.Length == 0;

    /// <summary>Σ|w − p|: the turnover of trading into another portfolio, all of whose assets the market has.</summary>
    public double DistanceTo(Holdings other) => Assets.Zip(Weights).Concat(other.Assets.Zip(other.Weights.Select(weight => -weight)))
        .GroupBy(position => position.First)
        .Sum(asset => asset.Key < 0 ? asset.Sum(position => Math.Abs(position.Second)) : Math.Abs(asset.Sum(position => position.Second)));

    public static Holdings Of(Market market, IEnumerable<KeyValuePair<string, double>> weights)
    {
        var held = weights.Where(pair => pair.Value != 0).OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList();
        return new Holdings([.. held.Select(pair => market.IndexOf(pair.Key))], [.. held.Select(pair => pair.Value)]);
    }
}
