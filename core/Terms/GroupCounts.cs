using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>min_names.X ≤ the names held in each group of X ≤ max_names.X. A minimum above a group's size asks for all of it.</summary>
internal sealed class GroupCounts : Term
{
    public static readonly SettingFamily Min = new(NameCount.Min.Name, NumberRange.Count);
    public static readonly SettingFamily Max = new(NameCount.Max.Name, NumberRange.Count);

    public override IReadOnlyList<SettingFamily> Families { get; } = [Min, Max];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        In(settings).Select(count => new ColumnNeed(count.Setting.Name, count.Column, ColumnUse.Groups));

    public override Contradiction? Check(StrategySettings settings) =>
        In(settings).Select(count => Contradiction.IfPublished(settings, count.Setting)
            ?? Contradiction.IfCrossed(settings, Min.For(count.Column), Max.For(count.Column)))
            .FirstOrDefault(found => found is not null);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        foreach (var column in settings.Terms.ByName.IsEmpty ? [] : In(settings).Select(count => count.Column).Distinct())
        {
            var (groupOf, sizes) = GroupsOf(columns, column);
            var least = Min.For(column).NumberIn(settings) ?? 0;
            var most = Max.For(column).NumberIn(settings) ?? double.PositiveInfinity;
            var ranges = Array.ConvertAll(sizes, size => new Interval(
                least > 0 && size > 0 ? Math.Min(least, size) : double.NegativeInfinity, most < size ? most : double.PositiveInfinity));
            draft.Counts.Add(new CountRule(column, groupOf, ranges));
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem)
    {
        foreach (var (column, setting) in Min.In(problem.Settings))
        {
            // A group that is held whole meets any minimum.
            yield return Limit.Floor(setting, portfolio => Held(problem, column, portfolio)
                .Min(group => group.Names < group.Size ? group.Names : double.PositiveInfinity));
        }

        foreach (var (column, setting) in Max.In(problem.Settings))
        {
            yield return Limit.Cap(setting, portfolio => Held(problem, column, portfolio).Max(group => group.Names));
        }
    }

    private static IEnumerable<(string Column, TermSetting Setting)> In(StrategySettings settings) =>
        Min.In(settings).Concat(Max.In(settings));

    // For one label, the other assets make a second group. Its size is given as 0, so that it has no limit.
    private static (int[] GroupOf, int[] Sizes) GroupsOf(DatedColumns columns, string column)
    {
        var (isMember, groups) = columns.Summand(column);
        if (groups is null)
        {
            int[] groupOf = [.. isMember!.Take(columns.Section.Count).Select(flag => flag > 0 ? 0 : 1)];
            return (groupOf, [groupOf.Count(group => group == 0), 0]);
        }

        var sizes = new int[groups.Names.Length];
        Array.ForEach(groups.GroupOf, group => sizes[group]++);
        return (groups.GroupOf, sizes);
    }

    private static IEnumerable<(int Names, int Size)> Held(RebalanceProblem problem, string column, Allocation portfolio)
    {
        var (groupOf, sizes) = GroupsOf(problem.Columns, column);
        var names = new int[sizes.Length];
        Array.ForEach(portfolio.Assets, asset => names[groupOf[asset]]++);
        return names.Zip(sizes, (held, size) => (Math.Min(held, size), size));
    }
}
