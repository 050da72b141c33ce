using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Replaces α by its residual from a regression across the date's assets, on a constant and some groups and numbers.</summary>
/// <remarks>It is applied where alpha is made, so that no probe applies it again.</remarks>
internal sealed class Neutralise : Term
{
    public static readonly TermSetting Setting = new("neutralise", SettingValue.Off, Parse);

    /// <summary>What is left of a column is rounding once it is less than this share of it.</summary>
    private const double LeastOwnPart = 1e-9;

    private const int MostColumns = 50;

    public override IReadOnlyList<TermSetting> Settings => [Setting];

    /// <summary>Padded. It is the same array when the setting is off.</summary>
    public static double[] Applied(double[] alpha, DatedColumns columns)
    {
        if (!Setting.IsOn(columns.Settings))
        {
            return alpha;
        }

        // Taking out each group's mean is the regression on the groups. So the grouping with the most needs no columns.
        var given = Array.ConvertAll(NamesIn(columns.Settings), columns.Summand);
        var groupings = given.Select(column => column.Groups).OfType<Grouping>().OrderByDescending(groups => groups.Names.Length).ToList();
        var finest = groupings.FirstOrDefault() ?? new Grouping([""], new int[columns.Section.Count]);
        var members = finest.Totals(columns.ByAsset(_ => 1));
        var flags = groupings.Skip(1).SelectMany(groups =>
            groups.Names.Select((_, group) => columns.ByAsset(asset => groups.GroupOf[asset] == group ? 1 : 0)));
        var basis = new List<double[]>();
        foreach (var column in given.Select(column => column.Numbers).OfType<double[]>().Concat(flags))
        {
            var own = Residual(column);
            if (Kernels.Dot(own, own) is > 0 and var squares)
            {
                Kernels.Scale(own, 1 / Math.Sqrt(squares));
                basis.Add(own);
            }
        }

        return Residual(alpha);

        double[] Residual(double[] values)
        {
            var totals = finest.Totals(values);
            var rest = columns.ByAsset(asset => values[asset] - (totals[finest.GroupOf[asset]] / members[finest.GroupOf[asset]]));
            basis.ForEach(unit => Kernels.AddScaled(rest, -Kernels.Dot(rest, unit), unit));
            return Kernels.Dot(rest, rest) > LeastOwnPart * LeastOwnPart * Kernels.Dot(values, values) ? rest : new double[rest.Length];
        }
    }

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        NamesIn(settings).Select(name => new ColumnNeed(Setting.Name, name, ColumnUse.Sum));

    private static string[] NamesIn(StrategySettings settings) => Setting.WordIn(settings)?.Split('+') ?? [];

    // In one order, so that a sweep cannot count the same regression as two trials.
    private static SettingValue Parse(string name, string text)
    {
        if (NumberRange.IsOff(text))
        {
            return SettingValue.Off;
        }

        var names = text.Split(['+', ','], StringSplitOptions.TrimEntries);
        if (names.Length > MostColumns || !Array.TrueForAll(names, each => each.Length is > 0 and <= InputLimits.IdLength))
        {
            throw new InputException(
                $"{name} is {Text.Quote(text)}, and must be up to {MostColumns} columns or factors joined by +, such as sector+beta.");
        }

        return new(null, string.Join('+', names.Distinct().Order(StringComparer.Ordinal)));
    }
}
