namespace Portfolio.Core.Verdicts;

/// <summary>Settings that describe the world. Less of any is kinder, and no fund can choose it.</summary>
internal static class Assumptions
{
    private static readonly string[] Names =
    [
        "fund_size", "trading_cost", "half_spread", "impact", "borrow_cost", "trade_fee", "flow", "fund_growth",
        "alpha_noise", "drop_assets", "risk_noise",
    ];

    public static bool Include(string setting) => Names.Contains(setting);
}
