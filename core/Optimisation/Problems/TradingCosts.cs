using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>What holding an asset at w costs over one period: linear·|x| + impact·|x|^1.5 + fee·[x ≠ 0] + borrow·max(−w, 0).</summary>
/// <remarks>x is w − p. Arrays are padded, and null where no asset has that cost.</remarks>
internal sealed record TradingCosts(double[]? Linear = null, double[]? Impact = null, double[]? Borrow = null, double[]? Fee = null)
{
    public static readonly TradingCosts None = new();

    public bool IsNone => Linear is null && Impact is null && Borrow is null && Fee is null;

    public double Of(int asset, double weight, double previous)
    {
        var size = Math.Abs(weight - previous);
        var unitCost = (Linear?[asset] ?? 0) + ((Impact?[asset] ?? 0) * Math.Sqrt(size));
        var fee = Fee is not null && size > Problem.NoTrade ? Fee[asset] : 0;
        return (unitCost * size) + fee + ((Borrow?[asset] ?? 0) * Math.Max(-weight, 0));
    }

    /// <summary>Spread and impact alone.</summary>
    public TradingCosts OfTradeSize() => IsNone ? this : new(Linear, Impact);

    /// <summary>The rest, which is linear on each piece.</summary>
    public PieceRow OnPieces(Pieces pieces, ProblemDraft draft) => Borrow is null && Fee is null ? PieceRow.None : new(
        WhenAllOut: 0,
        pieces.Tabulate(Fee is null ? null : (asset, piece) => Fee[asset] * draft.TradesOn(asset, piece)),
        pieces.Tabulate(Borrow is null ? null : (asset, piece) => piece.Lower < 0 ? -Borrow[asset] : 0));

    /// <summary>As the objective has them. Borrowing is paid in each period of the horizon, and the rest once.</summary>
    public TradingCosts Priced(double price, double horizon) => IsNone || price == 0 ? None : new(
        Times(Linear, price / horizon), Times(Impact, price / horizon), Times(Borrow, price), Times(Fee, price / horizon));

    /// <summary>The costs of some of the assets.</summary>
    public TradingCosts Of(int[] assets)
    {
        return IsNone ? this : new(Gathered(Linear), Gathered(Impact), Gathered(Borrow), Gathered(Fee));

        double[]? Gathered(double[]? costs) => costs is null ? null : Kernels.Gather(costs, assets);
    }

    /// <summary>No portfolio costs more, if it trades and shorts no more than this in all. Any asset may pay its fee.</summary>
    public double Most(double traded, double shorted) =>
        (traded * (Kernels.MaxMagnitude(Linear) + (Kernels.MaxMagnitude(Impact) * Math.Sqrt(traded))))
        + (shorted * Kernels.MaxMagnitude(Borrow)) + (Fee?.Sum() ?? 0);

    private static double[]? Times(double[]? costs, double price) => costs is null ? null : Array.ConvertAll(costs, cost => price * cost);
}
