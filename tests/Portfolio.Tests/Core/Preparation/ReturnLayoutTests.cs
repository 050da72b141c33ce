using System.Globalization;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

public sealed class ReturnLayoutTests : IDisposable
{
    private static readonly string[] Assets = PriceBook.Assets;

    private readonly PriceBook _book = new(PriceBook.Weekdays(130));

    public void Dispose() => _book.Dispose();

    [Fact]
    public void ReturnsGiveWhatTheirPricesDo()
    {
        _book.Spoil(..20, _ => null);
        var rows = from day in _book.Days from asset in Assets select new[] { asset, Text.Of(day), Text.Of(_book.Return(asset, day)) };
        var percents = Returns(_book.Wide("percents.csv", (asset, day) => Text.Of(100 * _book.Return(asset, day))));
        AssertClean(Returns(_book.Wide("wide.csv", (asset, day) => Text.Of(_book.Return(asset, day)))));
        AssertClean(Returns(_book.Write("long.csv", rows.Prepend(["Symbol", "Date", "Ret"]))));
        AssertClean(percents with { ReturnsArePercents = true });
        Assert.Contains("--percent", _book.Refusal(percents), StringComparison.Ordinal);
        var signed = _book.Wide("signed.csv", (asset, day) => _book.Return(asset, day) is { } earned ? $"{100 * earned:F12}%" : "");
        AssertClean(Returns(signed) with { ReturnsArePercents = true });
        _book.Prepare(Returns(_book.Scratch["wide.csv"]) with { ReturnsArePercents = true });
        _book.AssertNamed("Fractions may have been read as percents");
    }

    [Fact]
    public void AMissingReturnIsNamed()
    {
        _book.Spoil(70..72, _ => null);
        _book.Prepare(Returns(_book.Wide("r.csv", (asset, day) => Text.Of(_book.Return(asset, day)))));
        _book.AssertNamed($"'ODD' has no return on 2 dates before {_book.Day(72)}");
    }

    [Fact]
    public void AFileOfTheWrongKindIsNamed()
    {
        var (returns, factors) = (_book.Wide("r.csv", (asset, day) => Text.Of(_book.Return(asset, day))),
            _book.Wide("g.csv", (asset, day) => Text.Of(1 + _book.Return(asset, day))));
        Assert.Contains("--returns", _book.Refusal(_book.Recipe(returns)), StringComparison.Ordinal);
        Assert.Contains("--prices", _book.Refusal(Returns(_book.Wide())), StringComparison.Ordinal);
        Assert.Contains("growth factor", _book.Refusal(Returns(factors)), StringComparison.Ordinal);
        _book.Prepare(_book.Recipe(factors));
        _book.AssertNamed("growth factors", "--returns");
    }

    [Fact]
    public void TheFrenchLibrarysFirstTableIsReadInPercent()
    {
        using var book = new PriceBook(Enumerable.Range(1, 70).Select(month => new DateOnly(2010, 1, 1).AddMonths(month).AddDays(-1)));
        book.Spoil(..5, _ => null);
        IEnumerable<IEnumerable<string>> Table(string title, string format, double scale) =>
            [[], [title], ["", .. Assets], .. book.Days.Skip(1).Select(day =>
            Assets.Select(asset => $"  {Text.Of(scale * book.Return(asset, day) ?? -99.99)}")
                .Prepend(day.ToString(format, CultureInfo.InvariantCulture)))];
        var path = book.Write(
            "f.CSV", [["Made from the 201512 CRSP database."],
            .. Table("  Average Value Weighted Returns -- Monthly", "yyyyMM", 100), .. Table("  Annual", "yyyy", 7)]);
        AssertSame(book.Prepare(), book.Prepare(book.Recipe(path) with { PricesAreReturns = true }));
        Assert.Contains("Value Weighted Returns -- Monthly", Assert.Single(book.Findings.Layouts), StringComparison.Ordinal);
        Assert.Contains("--returns", book.Refusal(book.Recipe(path)), StringComparison.Ordinal);
    }

    [Fact]
    public void ReturnsDatedAtTheStartOfTheirMonthsAreNamed()
    {
        using var book = new PriceBook(Enumerable.Range(0, 70).Select(new DateOnly(2010, 1, 1).AddMonths));
        book.Prepare(book.Recipe(book.Wide("r.csv", (asset, day) => Text.Of(book.Return(asset, day)))) with { PricesAreReturns = true });
        book.AssertNamed("start of a month", "forward");
        book.Prepare();
        book.AssertNamed("its prices are dated at the start of a month");
    }

    [Theory]
    [InlineData("PERMNO,date,TICKER,PRC,RET", true)]
    [InlineData("PERMNO,date,TICKER,PRC,RET", false)]
    [InlineData("LPERMNO,date,ticker,prc,return", true)]
    [InlineData("permno,DlyCalDt,Ticker,DlyPrc,DlyRet", true)]
    public void CrspIsReadByPermnoWithItsCodes(string header, bool asReturns)
    {
        _book.Spoil(70..90, _ => null);
        _book.Spoil(90.., price => 0.5 * price);
        var rows =
            from asset in Assets.Index()
            from day in _book.Days.Index()
            let price = _book.Prices[asset.Item].GetValueOrDefault(day.Item) * (day.Index % 7 == 0 ? -1 : 1)
            let earned = day.Index == 90 && asset.Item == "ODD" ? "C"
                : _book.Return(asset.Item, day.Item) is { } known ? Text.Of(known) : day.Index % 2 == 0 ? "B" : "-99"
            from distribution in Enumerable.Range(0, day.Index == 30 ? 2 : 1)
            select new[] { $"{10001 + asset.Index}",
                day.Item.ToString("yyyyMMdd", CultureInfo.InvariantCulture), "SAME", Text.Of(price), earned };
        var members = _book.Write(
            "m.csv", [["ticker", "permno", "start"], .. Assets.Select((_, number) => new[] { "SAME", $"{10001 + number}", "" })]);
        var market = AssertClean(
            _book.Recipe(_book.Write("crsp.csv", rows.Prepend(header.Split(',')))) with
            {
                PricesAreReturns = asReturns,
                Membership = members
            });
        Assert.Equal("10001", market.AssetIds[0]);
    }

    [Theory]
    [InlineData("RET,DLRET,DLSTCD", ",-0.4,560", 0.6)]
    [InlineData("RET,DLRET,DLSTCD", "0.1,-0.4,560", 0.66)]
    [InlineData("RET,DLRET,DLSTCD", "-0.4,-0.4,560", 0.6)]
    [InlineData("RET,DLRET,DLSTCD", ",-0.4,560", 0.6, "TICKER")]
    [InlineData("RET,DLRET,DLSTCD", ",S,560", 0.7)]
    [InlineData("DlyRet,DelRet,DlyDelFlg", "-0.4,-0.4,Y", 0.6)]
    [InlineData("DlyRet,Other,DlyDelFlg", "-0.4,,Y", 0.6)]
    public void CrspsDelistingReturnIsEarnedOnce(string columns, string last, double growth, string id = "PERMNO")
    {
        _book.Spoil(90.., _ => null);
        var rows =
            from asset in Assets.Index()
            from day in _book.Prices[asset.Item].Keys
            select $"{asset.Index},{Text.Of(day)},{Text.Of(_book.Return(asset.Item, day))},,\n";
        var path = _book.Scratch.Write("crsp.csv", $"{id},date,{columns}\n{string.Concat(rows)}3,{_book.Day(90)},{last}\n");
        var market = _book.Prepare(Returns(path) with { DelistingReturn = -0.3 });
        Assert.Equal(
            growth * _book.Prices["ODD"][_book.Days[89]] / _book.Prices["ODD"][_book.Days[60]], PriceBook.Growth(market, "3"), 1e-10);
        Assert.True(market.Sections[2].PositionOf(market.IndexOf("3")) < 0);
    }

    private static void AssertSame(Market expected, Market actual)
    {
        static double[] Numbers(Market market) => [.. market.Returns.SelectMany(earned => earned), .. market.Sections.SelectMany(section =>
            Enumerable.Range(0, section.Count)
                .SelectMany(asset => new[] { section.Risk.VarianceOf(asset), section.Alpha[asset], section.Benchmark[asset] }))];
        Assert.Equal(Numbers(expected), Numbers(actual), (first, second) => first.Equals(second) || Math.Abs(first - second) < 1e-8);
    }

    private Recipe Returns(string path) => _book.Recipe(path) with { PricesAreReturns = true };

    private Market AssertClean(Recipe recipe)
    {
        var (expected, actual) = (_book.Prepare(), _book.Prepare(recipe));
        AssertSame(expected, actual);
        return actual;
    }
}
