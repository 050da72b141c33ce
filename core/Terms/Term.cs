using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>One part of a strategy: a signal, a limit or a cost. It holds no state, and is listed in <see cref="TermCatalog"/>.</summary>
internal abstract class Term
{
    public virtual IReadOnlyList<TermSetting> Settings => [];

    public virtual IReadOnlyList<SettingFamily> Families => [];

    /// <summary>Those of its settings that do not apply when starting from cash.</summary>
    public virtual IReadOnlyList<TermSetting> OffFromCash => [];

    /// <summary>What it reads from the data. Only these columns are loaded, checked and stored.</summary>
    public virtual IEnumerable<ColumnNeed> Columns(StrategySettings settings) => [];

    /// <summary>Why no data could make these settings work; null when some could.</summary>
    public virtual Contradiction? Check(StrategySettings settings) => null;

    /// <summary>Adds its rows, bounds and costs.</summary>
    public virtual void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
    }

    /// <summary>Its limits, each measured from a portfolio's weights. They name what binds and conflicts, and are what is relaxed.</summary>
    public virtual IEnumerable<Limit> Limits(RebalanceProblem problem) => [];
}
