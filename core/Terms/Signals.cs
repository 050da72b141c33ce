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

    public static IEnumerable<string> NamesIn(StrategySettings settings) =>
        Blend.In(settings).Select(member => member.Column).Prepend(Main.WordIn(settings)).OfType<string>();

    /// <summary>Those that reach alpha. A weight of 0 is the usual first point of a sweep.</summary>
    public static IEnumerable<string> TradedIn(StrategySettings settings) => Blend.In(settings)
        .Where(member => member.Setting.NumberIn(settings) != 0).Select(member => member.Column)
        .Prepend(Main.WordIn(settings)).OfType<string>();

    /// <summary>Each signal counts by what is left of it over the horizon. Padded, and it may be the market's own array.</summary>
    public static double[] Alpha(DatedColumns columns)
    {
        var (settings, main) = (columns.Settings, Main.WordIn(columns.Settings));
        var alpha = main is null ? new double[columns.Section.Width] : columns.Numbers(main);
        if (main is not null && Horizon.MeanLeft(main, settings) is < 1 and var left)
        {
            alpha = [.. alpha];
            Kernels.Scale(alpha, left);
        }

        foreach (var (column, setting) in Blend.In(settings))
        {
            alpha = [.. alpha];
            Kernels.AddScaled(alpha, setting.NumberIn(settings)!.Value * Horizon.MeanLeft(column, settings), columns.Numbers(column));
        }

        return alpha;
    }

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => Blend.In(settings)
        .Select(member => new ColumnNeed(member.Setting.Name, member.Column) { IsSignal = true })
        .Concat(Main.WordIn(settings) is { } name ? [new ColumnNeed(Main.Name, name) { IsSignal = true }] : []);
}
