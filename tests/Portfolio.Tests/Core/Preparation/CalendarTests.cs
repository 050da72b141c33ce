using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

public sealed class CalendarTests
{
    [Theory]
    [InlineData(1, 1e-9)]
    [InlineData(9, 0.01)]
    public void AssetsThatTradeAtWeekendsLeaveTheOthersVarianceAlone(int coins, double tolerance)
    {
        using var book = new PriceBook(PriceBook.Weekdays(600));
        double Variance() => book.Prepare(book.Recipe() with { Start = book.Days[560], Window = null }).Sections[0].Risk.VarianceOf(0);
        var alone = Variance();
        using var everyDay = new PriceBook(
            Enumerable.Range(0, 838).Select(book.Days[0].AddDays), Enumerable.Range(0, coins).Select(coin => $"X{coin}"));
        everyDay.Prices.ToList().ForEach(coin => book.Prices[coin.Key] = coin.Value);
        Assert.Equal(1, Variance() / alone, 2 * tolerance);
        Assert.Equal(1,
            book.Prepare(book.Recipe() with { Start = book.Days[560], Window = null }).Sections[0].Risk.VarianceOf(6) / (365 * 2e-4), 0.15);
    }

    [Fact]
    public void AMarketOf243DaysIsDailyAndAnnualisedByThem()
    {
        var days = PriceBook.Weekdays(700).Where(day => !(day is { Month: 2, Day: <= 14 } or { Month: 10, Day: <= 11 })).ToArray();
        using var book = new PriceBook(days);
        var section = book.Prepare(book.Recipe() with { Start = days[520] }).Sections[0];
        var returns = days[461..521].Select(day => book.Return("AAA", day)!.Value).ToArray();
        Assert.Equal(243.5, section.Risk.VarianceOf(0) / returns.Average(each => Math.Pow(each - returns.Average(), 2)), 1.0);
        Assert.DoesNotContain(book.Findings.Notices, notice => notice.Contains("spacing", StringComparison.Ordinal));
        var daily = book.Prepare(book.Recipe() with { Start = days[600], Every = new Interval(1, 0) });
        Assert.Equal(days[600..], daily.Sections.Select(each => each.Date));
    }

    [Fact]
    public void FewerAssetsThanFactorsKeepTheirOwnVariance() => Assert.All(Enumerable.Range(1, 13), count =>
    {
        using var book = new PriceBook(PriceBook.Weekdays(90), Enumerable.Range(0, count).Select(number => $"A{number}"));
        double Variance(int factors) => book.Prepare(book.Recipe() with { Factors = factors }).Sections[0].Risk.VarianceOf(count - 1);
        Assert.Equal(Variance(1), Variance(12), 1e-8);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void AnAlphaAtAMonthsEndLastsUntilTheNext(int months)
    {
        using var book = new PriceBook(PriceBook.Weekdays(400));
        var ends = book.Days.GroupBy(day => (day.Year, day.Month))
            .Where(month => month.Key.Month % months == 0).Select(month => month.Last()).ToList();
        var alphas = book.Write("a.csv", [["date", "AAA"], .. ends.Select(day => new[] { Text.Of(day), $"{day.DayNumber}e-9" })]);
        var market = book.Prepare(book.Recipe() with { Start = book.Days[65], Every = new Interval(7, 0), Alphas = alphas });
        Assert.All(market.Sections,
            (CrossSection section) => Assert.Equal(ends.Last(day => day <= section.Date).DayNumber, section.Alpha[0] * 1e9, 1e-3));
    }
}
