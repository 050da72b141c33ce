using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.DataSets;

/// <summary>What a command wants of the universe, beyond the usual columns with no empty cell.</summary>
/// <param name="KeepsFurther">Whether other columns are kept for settings to name. Then there need be no alpha.</param>
/// <param name="Filled">The columns whose empty cells may have a value from a setting.</param>
internal sealed record ColumnRequest(bool KeepsFurther, params string[] Filled)
{
    public static readonly ColumnRequest Usual = new(KeepsFurther: false);

    public TableSchema Schema => !KeepsFurther ? Schemas.Universe : Schemas.Universe with
    {
        Others = ColumnSpec.Further,
        Optional = [Schemas.Alpha],
        WithGaps = [.. Schemas.Universe.Columns.Except([ColumnSpec.Date, ColumnSpec.Asset])
            .Where(spec => Filled.Any(name => Text.Normalise(name) == Text.Normalise(spec.Name)))],
    };

    public static ColumnRequest For(IEnumerable<StrategySettings> configurations)
    {
        var usual = TermCatalog.ColumnsOf(new StrategySettings()).ToHashSet();
        var (isUnusual, filled) = (false, new HashSet<string>());
        foreach (var settings in configurations)
        {
            isUnusual |= Signals.Main.WordIn(settings) != CrossSection.AlphaColumn || !usual.IsSupersetOf(TermCatalog.ColumnsOf(settings));
            filled.UnionWith(Fills.Family.In(settings).Select(member => member.Column));
        }

        return new(isUnusual, [.. filled]);
    }
}
