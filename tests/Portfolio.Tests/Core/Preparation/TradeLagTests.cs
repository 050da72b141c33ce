using Portfolio.Core.Markets;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

public sealed class TradeLagTests : IDisposable
{
    private readonly PriceBook _book = new(PriceBook.Weekdays(222));

    public void Dispose() => _book.Dispose();

    [Theory]
    [InlineData(1, 9)]
    [InlineData(3, 8)]
    [InlineData(25, 7)]
    public void DecisionsStayAndReturnsComeFromLaterPrices(int lag, int dates)
    {
        var (prompt, late) = (_book.Prepare(), _book.Prepare(_book.Recipe() with { TradeLag = lag }));
        Assert.Equal(prompt.Dates[..dates], late.Dates);
        Assert.Equal(prompt.Sections[..dates].Select(section => section.Alpha), late.Sections.Select(section => section.Alpha));
        var traded = _book.Days[100 + lag];
        Assert.Equal(
            (true, false),
                (TradeDelays.LastEnd(late, traded) >= late.Dates[2], TradeDelays.LastEnd(late, traded.AddDays(-1)) >= late.Dates[2]));
        foreach (var (period, earned) in late.Returns.Index())
        {
            var (start, end) = (_book.Days[60 + (20 * period) + lag], _book.Days[80 + (20 * period) + lag]);
            Assert.All(late.AssetIds.Zip(earned),
                each => Assert.Equal((_book.Prices[each.First][end] / _book.Prices[each.First][start]) - 1, each.Second, 1e-12));
        }
    }

    [Theory]
    [InlineData(99)]
    [InlineData(102)]
    [InlineData(110)]
    public void ADelistingIsBorneOnceWhereverItFalls(int firstDayOut)
    {
        _book.Spoil(firstDayOut.., _ => null);
        var market = _book.Prepare(_book.Recipe() with { TradeLag = 3, DelistingReturn = -0.3 });
        var prices = _book.Prices["ODD"];
        Assert.Equal(0.7 * prices[_book.Days[firstDayOut - 1]] / prices[_book.Days[63]], PriceBook.Growth(market, "ODD"), 1e-10);
    }

    [Fact]
    public void ATradeThatFallsInAHaltIsNamed()
    {
        _book.Spoil(101..108, _ => null);
        _book.Prepare(_book.Recipe() with { TradeLag = 2 });
        _book.AssertNamed("'ODD' has no price on", _book.Day(102), "lagged trade");
    }

    [Fact]
    public void ASeriesOfNoAssetIsEveryAssets()
    {
        var rates = _book.Write(
            "rates.csv", [["date", "rate"], .. _book.Days.Select((_, day) => new[] { _book.Day(day), $"0.{day:000}" })]);
        var column = _book.Prepare(_book.Recipe() with { Columns = [("bill", rates)] }).Source!.Columns["bill"].Value;
        Assert.Equal(Enumerable.Repeat(0.08, 6), column.ByDate[1].Numbers![..6]);
    }
}
