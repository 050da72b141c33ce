using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Crews;

/// <summary>What a study may see of each of its scenarios, so that its leader never rests on a period that is not judged.</summary>
internal sealed class Viewpoints
{
    private readonly Sweep _sweep;
    private readonly Dictionary<string, DateOnly[]> _dates;

    /// <summary>Null when every scenario is judged by all that it runs.</summary>
    private readonly JudgedPeriods? _judged;

    private Viewpoints(Sweep sweep, Dictionary<string, DateOnly[]> dates)
    {
        (_sweep, _dates) = (sweep, dates);
        _judged = dates.Count == 0 ? null : JudgedPeriods.Of(sweep, name => dates[name]);
    }

    public static async Task<Viewpoints> Of(Sweep sweep, Store store)
    {
        var (plan, dates) = (sweep.Plan, new Dictionary<string, DateOnly[]>());
        foreach (var name in AreWhole(plan) ? [] : plan.DataNames())
        {
            var data = DataSetState.In(store, plan.HashOfData(name));
            dates[name] = (await data.Require()).Manifest?.Dates ?? throw DamageException.Missing(data.Key);
        }

        return new(sweep, dates);
    }

    /// <summary>Null when its outcome says all. So it is for a stressed one, which ends at the hold-out.</summary>
    public Viewpoint? Of(int number, Scenario scenario)
    {
        if (_judged is null || number >= _sweep.UnstressedCount)
        {
            return null;
        }

        var (settings, dates) = (scenario.Settings, _dates[scenario.Settings.Data]);
        int? unsealed = _sweep.Plan.Seal() is { } seal ? Window.Of(dates, new DateBounds(null, seal).AppliedTo(settings)).Count : null;
        return new(_judged.NumbersIn(settings.Data, Window.Of(dates, settings)), _sweep.Plan.RankBy, unsealed);
    }

    /// <summary>Whether a study's scenarios are all judged by all that they run, so that their outcomes say all.</summary>
    /// <remarks>A Sharpe ratio that format 4 stored is wrong where the risk-free rate moves, and any study may reuse it.</remarks>
    public static bool AreWhole(StudyPlan plan) =>
        plan is { HoldOut: null, RankBy: not RankBy.NetSharpe } && !JudgedPeriods.SweepsDates(plan);

    /// <param name="sweep">A study.</param>
    /// <param name="number">One of its scenarios, which has ended.</param>
    /// <param name="outcome">How.</param>
    /// <param name="seen">What it said from its viewpoint, if it has one.</param>
    public static Glimpse GlimpseOf(Sweep sweep, int number, ScenarioOutcome outcome, Glimpse? seen)
    {
        if (number >= sweep.UnstressedCount)
        {
            return new(Score: null, HasFailed: outcome.Summary is null);
        }

        var glimpse = seen ?? new(sweep.Plan.RankBy.In(outcome.ReadSummary()?.Net), HasFailed: outcome.Summary is null);
        var (configuration, seeds) = (number / sweep.Plan.Seeds.Count, sweep.Plan.Seeds.Count);
        return sweep.IsPlacebo(configuration) ? glimpse : glimpse with { Trial = (configuration, seeds) };
    }
}
