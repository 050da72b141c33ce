using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>α: one column of expected returns over a period, plus multiples of others.</summary>
internal sealed class Signals : Term
{
    public static readonly TermSetting Main = TermSetting.Column("alpha", usual: CrossSection.AlphaColumn);
    public static readonly SettingFamily Blend = new("blend", NumberRange.Signed);

    public override IReadOnlyList<TermSetting> Settings => [Main];

    public override IReadOnlyList<SettingFamily> Families => [Blend];

    /// <summary>Padded. It may be the market's own array.</summary>
    public static double[] Alpha(DatedColumns columns)
    {
        var alpha = Main.WordIn(columns.Settings) is { } name ? columns.Numbers(name) : new double[columns.Section.Width];
        foreach (var (column, setting) in Blend.In(columns.Settings))
        {
            alpha = [.. alpha];
            Kernels.AddScaled(alpha, setting.NumberIn(columns.Settings)!.Value, columns.Numbers(column));
        }

        return alpha;
    }

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => Blend.In(settings)
        .Select(member => new ColumnNeed(member.Setting.Name, member.Column) { IsSignal = true })
        .Concat(Main.WordIn(settings) is { } name ? [new ColumnNeed(Main.Name, name) { IsSignal = true }] : []);
}
