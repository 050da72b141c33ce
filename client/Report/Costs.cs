using Portfolio.Core;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Report;

/// <summary>The costs that a configuration assumes, in words.</summary>
internal static class Costs
{
    public static string Of(StrategySettings settings)
    {
        var impact = Impact.Size.NumberIn(settings) ?? 0;
        var forFund = $" for a fund of {Liquidity.FundSize.NumberIn(settings):N0}{(Flows.FundGrows(settings) ? " at the start" : "")}";
        string?[] parts =
        [
            settings.TradingCost > 0 ? $"{Percent(settings.TradingCost)} of all that is bought or sold" : null,
            Amount(HalfSpread.Cost) is { } spread ? $"a half spread {spread}" : null,
            impact > 0 ? $"market impact of {Text.Brief(impact)}{forFund}" : null,
            Fee(settings) is { } fee ? $"a fee on each trade {fee}{(impact > 0 ? "" : forFund)}" : null,
            Amount(BorrowCost.Rate) is { } rate ? $"a yearly fee on shorts {rate}" : null,
        ];
        var costs = parts.OfType<string>().ToList();
        var others = Benchmark.IsCash(settings) ? "There" : "The benchmark pays none, and there";
        return $"{(costs.Count > 0 ? Text.List(costs) : "none")}. {others} are no taxes or management fees. "
            + (Amount(RiskFreeRate.Rate) is { } riskFree ? $"Cash earns a yearly rate {riskFree}." : "Cash earns nothing.");

        string? Amount(TermSetting setting) => setting.In(settings) switch
        {
            { Word: { } column } => $"from the column {Text.Quote(column)}",
            { Number: { } number and not 0 } => $"of {Percent(number)}",
            _ => null,
        };
    }

    private static string? Fee(StrategySettings settings) => TradeFee.Money.In(settings) switch
    {
        { Word: { } column } => $"from the column {Text.Quote(column)}",
        { Number: { } money and not 0 } => $"of {Text.Of(money)}",
        _ => null,
    };

    private static string Percent(double share) => $"{Text.Brief(100 * share)}%";
}
