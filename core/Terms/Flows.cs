using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Money that arrives or leaves as cash just before a rebalance, and a fund whose size follows its returns and flows.</summary>
internal sealed class Flows : Term
{
    public const double LeastFundSize = 1e-9;
    public const double MostFundSize = 1e30;

    private static readonly NumberRange Range = new(-1, 1000, ExcludesLeast: true);

    public static TermSetting Share { get; } = TermSetting.Amount("flow", Range, mayBeColumn: true);

    public static TermSetting Growth { get; } = TermSetting.Flag("fund_growth");

    public override IReadOnlyList<TermSetting> Settings => [Share, Growth];

    public static bool AreOn(StrategySettings settings) => Share.NumberIn(settings) != 0;

    public static bool FundGrows(StrategySettings settings) => Growth.IsTrueIn(settings);

    /// <summary>Whether net returns change later trades, by way of the fund's size.</summary>
    public static bool ReturnsSteerTrades(StrategySettings settings) => FundGrows(settings)
        && (Impact.Size.NumberIn(settings) > 0 || TradeFee.IsOn(settings) || Participation.Max.IsOn(settings));

    /// <summary>As a share of the fund. A date whose cells are all empty has none.</summary>
    public static double On(CrossSection section, StrategySettings settings) => Share.WordIn(settings) is { } name
        ? new DatedColumns(section, settings).Numbers(name).Take(section.Count).FirstOrDefault(flow => !double.IsNaN(flow))
        : Share.NumberIn(settings)!.Value;

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        Share.WordIn(settings) is { } name ? [new(Share.Name, name, ColumnUse.Flow) { MayBeEmpty = true, Range = Range }] : [];

    public override Contradiction? Check(StrategySettings settings) => FundGrows(settings) && !Liquidity.FundSize.IsOn(settings)
        ? new($"{Growth.Name} needs {Liquidity.FundSize.Name}, the size at which the fund starts.", Growth.Name)
        : null;
}
