using Portfolio.Core.Files;
using Portfolio.Core.Preparation.Layouts;
using Portfolio.Core.Preparation.Quality;

namespace Portfolio.Core.Preparation;

/// <summary>Reads prices or returns, and gives prices above 0 with any endings that they state.</summary>
internal static class PriceFile
{
    public static Panel Read(Recipe recipe, Corrections corrections, ReadingOptions options, Findings findings)
    {
        var panel = PanelFile.ReadUnchecked(recipe.Prices, recipe.PricesAreReturns ? Quantity.Returns : Quantity.Prices, options, findings);
        findings.ThrowIfErrors();
        panel = recipe.ReturnsArePercents && !panel.HasKnownUnit
            ? panel.Select((_, series) => series.Select((_, percent) => percent / 100))
            : panel;
        panel = corrections.ApplyTo(FileNameIds.ToMatch(panel, corrections.Assets, findings), findings);
        findings.ThrowIfErrors();
        WrongUnits.Check(panel, findings);
        if (panel.HasReturns)
        {
            PanelFile.Checked(panel, Quantity.Returns, findings);
            findings.ThrowIfErrors();
            var returns = panel;
            panel = returns.Select((_, series) => Compounded(series, returns));
        }

        panel = PanelFile.Checked(WithTotalLosses(panel), Quantity.Prices, findings);
        panel = PriceAdjustments.Apply(panel, findings) with { Asides = [] };
        return panel.Dates.Length > 0 ? panel : throw new InputException($"{panel.Path}: no price above 0 is left.");
    }

    // A price of 1 on the date before the first return.
    private static Series Compounded(Series returns, Panel panel)
    {
        var before = panel.CountUpTo(returns.Dates[0]) - 2;
        var price = 1.0;
        return new Series([before >= 0 ? panel.Dates[before] : DateBefore(panel.Dates), .. returns.Dates],
            [price, .. returns.Values.Select(earned => price *= 1 + earned)]);
    }

    private static DateOnly DateBefore(DateOnly[] dates)
    {
        var gaps = dates.Zip(dates.Skip(1), (from, to) => to.DayNumber - from.DayNumber).Take(20).Order().ToList();
        var (first, usual) = (dates[0], gaps.Count > 0 ? gaps[gaps.Count / 2] : 1);
        var months = (int)Math.Round(usual / 30.4);
        return usual > 28 ? new Interval(0, months).After(first, -1)
            : usual == 1 && first.DayOfWeek == DayOfWeek.Monday && gaps[^1] > 1 ? first.AddDays(-3)
            : first.AddDays(-usual);
    }

    // A price of 0 that stays to the end of its series.
    private static Panel WithTotalLosses(Panel panel)
    {
        var endings = panel.Endings.ToDictionary();
        var kept = panel.Select((asset, series) =>
        {
            var count = series.Values.AsSpan().LastIndexOfAnyExcept(0.0) + 1;
            if (count == series.Values.Length)
            {
                return series;
            }

            endings[asset] = new Ending(series.Dates[count], -1);
            return new Series(series.Dates[..count], series.Values[..count]);
        });
        return kept with { Endings = endings };
    }
}
