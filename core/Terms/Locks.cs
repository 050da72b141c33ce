using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Where no_buy's flag is set the weight may not rise, and where no_sell's is it may not fall.</summary>
internal sealed class Locks : Term
{
    public static readonly TermSetting NoBuy = TermSetting.Column("no_buy");
    public static readonly TermSetting NoSell = TermSetting.Column("no_sell");

    public override IReadOnlyList<TermSetting> Settings { get; } = [NoBuy, NoSell];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        from setting in Settings
        where setting.IsOn(settings)
        select new ColumnNeed(setting.Name, setting.WordIn(settings)!, ColumnUse.Flags) { MayBeEmpty = true };

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (!NoBuy.IsOn(settings) && !NoSell.IsOn(settings))
        {
            return;
        }

        var (mostSold, mostBought) = (Room(NoSell), Room(NoBuy));
        for (var asset = 0; asset < draft.Section.Count; asset++)
        {
            draft.Assets.LimitTrade(asset, mostSold(asset), mostBought(asset));
        }

        Func<int, double> Room(TermSetting setting)
        {
            var (flags, widening) = (setting.WordIn(settings) is { } name ? columns.Flags(name) : null, setting.WideningIn(settings));
            return asset => flags?[asset] > 0 ? widening : double.PositiveInfinity;
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) =>
        from setting in Settings
        where setting.IsOn(problem.Settings)
        let flags = problem.Columns.Flags(setting.WordIn(problem.Settings)!)
        select Limit.ByColumn(setting, problem, (asset, weight) =>
            flags[asset] > 0 ? (setting == NoBuy ? 1 : -1) * (weight - problem.Plain.Previous[asset]) : double.NegativeInfinity);
}
