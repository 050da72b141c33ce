using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>What cash earns: a yearly rate, or a column that has one for each date.</summary>
internal sealed class RiskFreeRate : Term
{
    /// <summary>From here on, a rate is more likely a percent.</summary>
    public const double Implausible = 0.1;

    private static readonly NumberRange Range = new(-1, 1, ExcludesLeast: true);

    public static readonly TermSetting Rate = TermSetting.Amount("risk_free_rate", Range, mayBeColumn: true);

    public override IReadOnlyList<TermSetting> Settings => [Rate];

    /// <summary>Over the period that starts on the section's date.</summary>
    public static double Earned(CrossSection section, StrategySettings settings) => ForAPeriod(
        Rate.WordIn(settings) is { } name
            ? new DatedColumns(section, settings).Numbers(name).First(rate => !double.IsNaN(rate))
            : Rate.NumberIn(settings)!.Value,
        settings);

    /// <summary>Fills in how many periods make a year, if cash earns anything.</summary>
    public static StrategySettings WithCalendar(StrategySettings settings, IReadOnlyList<DateOnly> dates) => Rate.NumberIn(settings) == 0
        ? settings
        : settings with { PeriodsPerYear = Calendar.ForRate(Rate.Name, dates, settings.PeriodsPerYear) };

    /// <summary>What cash earns in every period; null when that changes.</summary>
    public static double? IfFixed(StrategySettings settings) => Rate.NumberIn(settings) is { } rate ? ForAPeriod(rate, settings) : null;

    /// <summary>Why a series of yearly rates may be in percent, with advice; null when nothing says so.</summary>
    public static string? Doubt(IReadOnlyCollection<double> rates)
    {
        const string Advice = "If they are percents, divide them by 100";
        if (rates.Any(rate => Math.Abs(rate) >= Implausible))
        {
            return $"has rates that would be {Implausible:0%} a year or more. {Advice}";
        }

        // Bills paid 0.01% to 0.09% for years. As fractions, real rates do not move in whole percents.
        return rates.All(HasTwoDecimals) && rates.Distinct().Count() > 2 ? $"has rates that move in steps of 0.01. {Advice}" : null;
    }

    public static bool HasTwoDecimals(double rate) => Math.Abs(rate - Math.Round(rate, 2)) < 1e-7;

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        Rate.WordIn(settings) is { } name ? [new(Rate.Name, name, ColumnUse.Rate) { MayBeEmpty = true, Range = Range }] : [];

    private static double ForAPeriod(double rate, StrategySettings settings) =>
        rate == 0 ? 0 : PortableMath.Pow(1 + rate, 1 / settings.PeriodsPerYear!.Value) - 1;
}
