using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>The fund's size against each asset's average daily traded value, which participation and impact are measured in.</summary>
internal sealed class Liquidity : Term
{
    public static readonly TermSetting FundSize = TermSetting.Number("fund_size", new(0, 1e18, ExcludesLeast: true, MayBeOff: true));
    public static readonly TermSetting Volume = TermSetting.Column("volume", usual: "volume", mayBeOff: false);

    public override IReadOnlyList<TermSetting> Settings => [FundSize, Volume];

    public static ColumnNeed NeedOf(TermSetting user, StrategySettings settings) =>
        new(user.Name, Volume.WordIn(settings)!) { Range = new(0, 1e18, ExcludesLeast: true) };

    public static Contradiction? IfNoFundSize(TermSetting user, StrategySettings settings) => FundSize.IsOn(settings) ? null
        : new($"{user.Name} needs {FundSize.Name}, in the money of the column {Text.Quote(Volume.WordIn(settings))}.", user.Name);

    public static (double FundSize, double[] Volumes) Of(DatedColumns columns) =>
        (FundSize.NumberIn(columns.Settings)!.Value, columns.Numbers(Volume.WordIn(columns.Settings)!));
}
