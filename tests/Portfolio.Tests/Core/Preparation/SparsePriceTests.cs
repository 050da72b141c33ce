using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation;
using Portfolio.Core.Preparation.PriceSignals;

namespace Portfolio.Tests.Core.Preparation;

/// <summary>Prices that are not daily, so that rebalances can fall between them.</summary>
public sealed class SparsePriceTests : IDisposable
{
    private static readonly DateOnly[] Days = [.. Enumerable.Range(0, 3000).Select(new DateOnly(2010, 1, 1).AddDays).Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))];
    private static readonly DateOnly[] MonthEnds = [.. Days.GroupBy(day => (day.Year, day.Month)).SkipLast(1).Select(month => month.Last())];
    private static readonly DateOnly[] MonthStarts = [.. Days.GroupBy(day => (day.Year, day.Month)).Select(month => month.First())];
    private static readonly Dictionary<DateOnly, double>[] Paths = [.. Enumerable.Range(0, 3).Select(Walk)];

    private readonly Scratch _scratch = new();
    private readonly Findings _findings = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EachPeriodEarnsOneMonthOfMonthlyPrices(bool atMonthEnds)
    {
        var dates = atMonthEnds ? MonthEnds : MonthStarts;
        foreach (var first in Enumerable.Range(24, 12))
        {
            var market = Prepare(dates, recipe => recipe with { Start = dates[first] });
            Assert.True(market.Returns.Length >= dates.Length - first - 2);
            Assert.All(market.Returns.Index(), period => Assert.Equal((Paths[0][dates[first + period.Index + 1]] / Paths[0][dates[first + period.Index]]) - 1, period.Item[0], 1e-11));
        }
    }

    [Fact]
    public void ReversalIsOfTheLastMonthHoweverLongThatWas()
    {
        var market = Prepare(MonthEnds, recipe => recipe with { Start = MonthEnds[24], Signal = new(SignalKind.Reversal) });
        Assert.All(market.Sections.Skip(1).Zip(market.Returns), pair => Assert.Equal(
            pair.Second.Select(earned => Math.Log(1 + earned) < pair.Second.Average(each => Math.Log(1 + each))), pair.First.Alpha[..3].Select(alpha => alpha > 0)));
    }

    [Fact]
    public void AnAlphaNewerThanThePricesIsNotTradedAtThem()
    {
        var alphas = _scratch.Write("alphas.csv", "date,A\n" + string.Concat(Days.Select(day => $"{Text.Of(day)},{day.DayNumber}e-9\n")));
        var market = Prepare(MonthEnds, recipe => recipe with { Start = new DateOnly(2013, 1, 15), Alphas = alphas });
        Assert.All(market.Sections, section => Assert.Equal(MonthEnds.Last(date => date <= section.Date).DayNumber, section.Alpha[0] * 1e9, 1e-3));
        Assert.All(["newer than the prices", "over a week old"], part => Assert.Contains(_findings.Notices, notice => notice.Contains(part, StringComparison.Ordinal)));
    }

    [Fact]
    public void RiskStaysAnnualWhenMonthlyPricesTurnDaily()
    {
        var market = Prepare([.. MonthEnds[..70], .. Days.Where(day => day > MonthEnds[69])], recipe => recipe with { Start = MonthEnds[60] });
        Assert.All(market.Sections, section => Assert.InRange(Math.Sqrt(section.Risk.VarianceOf(0) / (261 * 1e-4)), 0.6, 1.4));
        Assert.Contains(_findings.Notices, notice => notice.Contains("spacing of its dates changes", StringComparison.Ordinal));
    }

    private static Dictionary<DateOnly, double> Walk(int asset)
    {
        var price = 100.0;
        return Days.ToDictionary(day => day, day => price *= Math.Exp(0.01 * new SeededRandom(1, RandomPurpose.GeneratedMarket, day.DayNumber, SeededRandom.KeyOf($"{asset}")).NextNormal()));
    }

    private Market Prepare(DateOnly[] dates, Func<Recipe, Recipe> change)
    {
        var prices = _scratch.Write("prices.csv", "date,A,B,C\n" + string.Concat(dates.Select(date => $"{Text.Of(date)},{string.Join(',', Paths.Select(path => Text.Of(path[date])))}\n")));
        return Preparer.Prepare(change(new Recipe { Prices = prices, Factors = 1 }), ReadingOptions.Default, _findings);
    }
}
