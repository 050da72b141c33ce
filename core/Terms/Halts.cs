using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>An asset whose trading is halted keeps its weight. It is a fact of the data, so no setting lifts it and it is never relaxed.</summary>
internal sealed class Halts : Term
{
    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        var flags = columns.Section.Halts ?? [];
        for (var asset = 0; asset < flags.Length; asset++)
        {
            if (flags[asset] > 0)
            {
                draft.Assets.LimitTrade(asset, 0, 0);
            }
        }
    }
}
