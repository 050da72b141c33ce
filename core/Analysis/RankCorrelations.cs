using Portfolio.Core.Markets;

namespace Portfolio.Core.Analysis;

/// <summary>Spearman's correlation of a signal with one period's returns.</summary>
/// <param name="Date">On which the period starts.</param>
/// <param name="Value">From −1 to 1.</param>
/// <param name="Assets">How many have both.</param>
internal sealed record RankCorrelation(DateOnly Date, double Value, int Assets);

/// <summary>Correlates signals with a market's returns, each period of which it sorts once. For one thread.</summary>
internal sealed class RankCorrelations(Market market)
{
    private readonly RankedAssets?[] _returns = new RankedAssets?[market.PeriodCount];
    private readonly double[] _ranks = new double[market.AssetIds.Length];
    private readonly double[] _later = new double[market.AssetIds.Length];

    /// <summary>Null when either does not vary.</summary>
    public RankCorrelation? Of(RankedAssets signal, int period)
    {
        var returns = _returns[period] ??= new RankedAssets(market.Sections[period], market.Returns[period]);
        Array.Fill(_ranks, double.NaN);
        Array.Fill(_later, double.NaN);
        Array.ForEach(returns.Assets, asset => _later[asset] = 0);
        var count = signal.Rank(among: _later, _ranks);
        returns.Rank(among: _ranks, _later);
        double middle = (count - 1) / 2.0, product = 0, squares = 0, laterSquares = 0;
        foreach (var asset in signal.Assets)
        {
            var (own, other) = double.IsNaN(_ranks[asset]) ? (0, 0) : (_ranks[asset] - middle, _later[asset] - middle);
            (product, squares, laterSquares) = (product + (own * other), squares + (own * own), laterSquares + (other * other));
        }

        return squares * laterSquares > 0 ? new(market.Sections[period].Date, product / Math.Sqrt(squares * laterSquares), count) : null;
    }
}
