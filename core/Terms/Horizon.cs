using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Plans to trade once and hold for H periods. The objective is that plan's mean over its periods.</summary>
/// <remarks>
/// Costs that are paid once are divided by H here. Signals are scaled where alpha is made, so that no probe scales them again.
/// </remarks>
internal sealed class Horizon : Term
{
    public static readonly TermSetting Periods = TermSetting.Number("horizon", new(1, 1000, IsWhole: true), usual: 1);
    public static readonly SettingFamily Persistence = new("persistence", Parse);

    private const string Auto = "auto";

    public override IReadOnlyList<TermSetting> Settings => [Periods];

    public override IReadOnlyList<SettingFamily> Families => [Persistence];

    /// <summary>The signals whose persistence comes from earlier dates, each with its setting.</summary>
    public static IEnumerable<(string Signal, TermSetting Setting)> Estimated(StrategySettings settings) => !LooksAhead(settings) ? [] :
        from signal in Signals.NamesIn(settings)
        let setting = PersistenceOf(signal, settings)
        where setting?.WordIn(settings) == Auto
        select (signal, setting);

    /// <summary>The mean of ρ^h for h from 0 to H − 1. A persistence ρ that has no estimate counts as 0.</summary>
    public static double MeanLeft(string signal, StrategySettings settings)
    {
        if (!LooksAhead(settings))
        {
            return 1;
        }

        var (periods, persistence) = (Periods.NumberIn(settings)!.Value, PersistenceOf(signal, settings)?.NumberIn(settings) ?? 0);
        var sum = 0.0;
        for (var period = 0; period < periods; period++)
        {
            sum = 1 + (persistence * sum);
        }

        return sum / periods;
    }

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        Persistence.In(settings).Select(member => new ColumnNeed(member.Setting.Name, member.Column, ColumnUse.Mention));

    public override Contradiction? Check(StrategySettings settings)
    {
        if (!LooksAhead(settings)
            || Signals.NamesIn(settings).FirstOrDefault(name => PersistenceOf(name, settings) is null) is not { } signal)
        {
            return null;
        }

        return new(
            $"{Periods.Name} {Periods.Spell(settings)} needs {Persistence.For(signal).Name}, the share of that signal that is left "
            + $"after a period. Give a number from 0 to 1, or {Auto}.",
            Periods.Name);
    }

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) =>
        draft.Horizon = Periods.NumberIn(settings)!.Value;

    private static bool LooksAhead(StrategySettings settings) => Periods.NumberIn(settings) > 1;

    private static TermSetting? PersistenceOf(string signal, StrategySettings settings) => Persistence.In(settings)
        .Where(member => Text.Normalise(member.Column) == Text.Normalise(signal))
        .OrderBy(member => member.Column != signal)
        .Select(member => member.Setting)
        .FirstOrDefault();

    private static SettingValue Parse(string name, string text)
    {
        if (text.Trim().Equals(Auto, StringComparison.OrdinalIgnoreCase))
        {
            return new(null, Auto);
        }

        try
        {
            return new(NumberRange.Share.Parse(name, text));
        }
        catch (InputException problem)
        {
            throw new InputException($"{problem.Message} It may also be {Auto}.");
        }
    }
}
