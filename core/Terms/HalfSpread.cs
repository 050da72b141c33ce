using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>A cost of half_spread × |w − p| for each asset.</summary>
internal sealed class HalfSpread : Term
{
    private static readonly NumberRange Range = new(0, 1);

    public static TermSetting Cost { get; } = TermSetting.Amount("half_spread", Range, mayBeColumn: true);

    public override IReadOnlyList<TermSetting> Settings => [Cost];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => ColumnNeed.IfNamed(Cost, settings, Range);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (Cost.NumberIn(settings) != 0)
        {
            draft.Costs = draft.Costs with { Linear = columns.EachAsset(Cost, whereEmpty: 0) };
        }
    }
}
