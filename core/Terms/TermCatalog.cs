using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Every term. Messages and tables list limits in this order, and a conflict is told in the earliest that make it.</summary>
internal static class TermCatalog
{
    public static IReadOnlyList<Term> All { get; } =
    [
        new Signals(),
        new Neutralise(),
        new Horizon(),
        new Benchmark(),
        new Fills(),
        new NameCount(),
        new MinWeight(),
        new ActiveWeight(),
        new GroupBands(),
        new ActiveShare(),
        new TrackingError(),
        new Turnover(),
        new Invested(),
        new Shorts(),
        new MaxWeight(),
        new LargePositions(),
        new Sums(),
        new GroupCounts(),
        new Locks(),
        new Halts(),
        new Liquidity(),
        new Flows(),
        new Participation(),
        new MinTrade(),
        new TradeCount(),
        new HalfSpread(),
        new Impact(),
        new BorrowCost(),
        new TradeFee(),
        new CostAversion(),
        new RiskFreeRate(),
        new HardLimits(),
    ];

    public static IEnumerable<ColumnNeed> ColumnsOf(StrategySettings settings) => All.SelectMany(term => term.Columns(settings));

    public static Contradiction? Check(StrategySettings settings) => All.Select(term => term.Check(settings)).FirstOrDefault(found => found is not null);
}
