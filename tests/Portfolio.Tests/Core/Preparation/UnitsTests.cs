using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Storage;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

/// <summary>Currencies, percents and rows of units.</summary>
public sealed class UnitsTests : IDisposable
{
    private static readonly string[] Assets = PriceBook.Assets;

    private readonly PriceBook _book = new(PriceBook.Weekdays(130));

    public void Dispose() => _book.Dispose();

    [Theory]
    [InlineData("date", "", "USD")]
    [InlineData("when", "Unit", "[EUR]")]
    [InlineData("date", "yyyy-mm-dd", "$/share")]
    [InlineData("date", "", "-")]
    public void ARowOfUnitsIsNoData(string corner, string label, string unit)
    {
        var clean = MarketCodec.HashOf(_book.Prepare());
        Assert.Equal(clean, MarketCodec.HashOf(_book.Prepare(_book.Recipe(WithUnits(_book.Wide(), corner, label, _ => unit)))));
    }

    [Fact]
    public void ItsPercentsAndMillionsCount()
    {
        var percents = WithUnits(_book.Wide("r.csv", (asset, day) => Text.Of(100 * _book.Return(asset, day))), "date", "", _ => "%");
        var sizes = _book.Wide("c.csv", (asset, _) => asset == "ODD" ? "5" : "1000");
        var caps = WithUnits(sizes, "date", "", asset => asset == "ODD" ? "USD bn" : "USD m");
        var market = _book.Prepare(_book.Recipe(percents) with { PricesAreReturns = true, Caps = caps });
        Assert.Equal(PriceBook.Growth(_book.Prepare(), "ODD"), PriceBook.Growth(market, "ODD"), 1e-9);
        Assert.Equal(0.5, market.Sections[0].Benchmark[market.IndexOf("ODD")]);
    }

    [Fact]
    public void UnitsThatAreNotKnownAreRefusedWithTheirLine() => Assert.Contains(
        "line 2", _book.Refusal(_book.Recipe(WithUnits(_book.Wide(), "date", "", _ => "doubloons"))), StringComparison.Ordinal);

    [Fact]
    public void InALongTableTheyAreOnlyNamed()
    {
        var lines = File.ReadAllLines(Long("price,remark", (asset, day) => $"{_book.Price(asset, day)},fine"));
        var path = _book.Scratch.Write("p.csv", string.Join('\n', [lines[0], ",,doubloons,any", .. lines[1..]]));
        Assert.Equal(MarketCodec.HashOf(_book.Prepare()), MarketCodec.HashOf(_book.Prepare(_book.Recipe(path))));
        _book.AssertNamed("line 2: 'doubloons' is taken to be a unit");
    }

    [Theory]
    [InlineData("MMM")]
    [InlineData("UNIT")]
    [InlineData("NOK")]
    public void ATickerInTheFirstRowIsNoUnit(string ticker)
    {
        _book.Prices[ticker] = _book.Prices["ODD"];
        var facts = _book.Scratch.Write("a.csv", $"asset,currency\n{ticker},EUR\nAAA,USD\n");
        Assert.Contains("EUR", _book.Prepare(_book.Recipe() with { Assets = facts }).Source!.Columns["currency"].Value.Labels);
    }

    [Fact]
    public void PricesInTwoCurrenciesAreNamed()
    {
        _book.Prepare(_book.Recipe(WithUnits(_book.Wide(), "date", "Currency", asset => asset == "ODD" ? "GBp" : "GBP")));
        _book.AssertNamed("several currencies", "GBX for 'ODD'");
        _book.Prepare(_book.Recipe(Long("currency,close", (asset, day) => $"{Currency(asset)},{_book.Price(asset, day)}")));
        _book.AssertNamed("several currencies", "JPY for 'ODD'");
        var changing = Long("ccy,close", (asset, day) => $"{(day.Month > 3 ? Currency(asset) : "USD")},{_book.Price(asset, day)}");
        Assert.Contains("'ODD' has prices in the currencies JPY and USD", _book.Refusal(_book.Recipe(changing)), StringComparison.Ordinal);
    }

    [Fact]
    public void AmountsInTwoAreNotAddedUp()
    {
        var caps = _book.Recipe() with { Caps = Long("Currency,Market Cap", (asset, _) => $"{Currency(asset)},5") };
        Assert.Contains("cannot be added up", _book.Refusal(caps), StringComparison.Ordinal);
        var signed = _book.Recipe() with { Benchmark = Long("Market Value", (asset, _) => asset == "ODD" ? "HK$5" : "US$5") };
        Assert.Contains("HKD for 'ODD'", _book.Refusal(signed), StringComparison.Ordinal);
        var both = Long("Currency,Market Cap,market_cap_usd", (asset, _) => $"{Currency(asset)},{asset.Length},5");
        Assert.Equal(1.0 / 6, _book.Prepare(caps with { Caps = both }).Sections[0].Benchmark[1], 1e-12);
        var facts = _book.Write("a.csv", [["asset", "currency", "cap"], .. Assets.Select(asset => new[] { asset, Currency(asset), "5" })]);
        Assert.Contains("currency", _book.Prepare(_book.Recipe() with { Assets = facts }).Source!.Columns.Keys);
        _book.AssertNamed("a.csv", "currencies USD and JPY");
    }

    [Theory]
    [InlineData("observation_date,DGS3MO", "2.40", 0.024, false)]
    [InlineData("DATE,DTB3", "0.15", 0.0015, false)]
    [InlineData("DATE,DGS10,rf", "9,0.0015", 0.0015, false)]
    [InlineData("date,Bill rate (%)", "0.15", 0.0015, false)]
    [InlineData("date,DGS3MO", "0.15%", 0.0015, false)]
    [InlineData("date,DGS3MO", "0.0015", 0.0015, false)]
    [InlineData("DATE,IUDSOIA", "0.0518", 0.000518, false)]
    [InlineData("date,rf (%)", "0.056", 0.00056, false)]
    [InlineData("date,rf_pct", "0.056", 0.00056, false)]
    [InlineData("date,rf", "0.05", 0.05, false)]
    [InlineData("date,rf", "0.15", 0.15, true)]
    public void ARateIsAFractionAYear(string header, string cells, double rate, bool isDoubted)
    {
        var market = WithRate(header + string.Concat(_book.Days.Select(day => $"\n{Text.Of(day)},{cells}")));
        Assert.All(RatesOf(market), found => Assert.Equal(rate, found));
        Assert.EndsWith($"to {Text.Percent(rate)} a year.", _book.Findings.Layouts[^1], StringComparison.Ordinal);
        Assert.Equal(isDoubted, _book.Findings.Notices.Any(notice => notice.Contains("percents", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("DGS10,DGS3MO", "DGS3MO", "rf")]
    [InlineData("Volume,Rate (%)", "Rate (%)", "rf")]
    [InlineData("other,rate", "rate", "rf (%)")]
    public void ARenamedRateKeepsItsUnit(string header, string from, string to)
    {
        var path = _book.Scratch.Write("rf.csv", $"date,{header}" + string.Concat(_book.Days.Select(day => $"\n{Text.Of(day)},2.5,0.09")));
        var market = _book.Prepare(_book.Recipe() with { Columns = [("rf", path)] }, new() { Edits = new([new(from, to)], []) });
        Assert.All(RatesOf(market), found => Assert.Equal(0.0009, found));
    }

    [Fact]
    public void RatesThatMoveInWholePercentsAreDoubted()
    {
        WithRate("date,rf" + string.Concat(_book.Days.Select(day => $"\n{Text.Of(day)},0.0{1 + (day.Day % 5)}")));
        _book.AssertNamed("steps of 0.01");
    }

    [Theory]
    [InlineData("Notes.\n\n,Mkt-RF,RF", "yyyyMM", "  1.10,  0.02", 12)]
    [InlineData("Notes.\n\n,Mkt-RF,RF", "yyyyMMdd", "  1.10,  0.02", 252)]
    [InlineData("Date,Mkt-RF,RF", "yyyy-MM", "1.10,0.02", 12)]
    [InlineData("date,mktrf,rf", "yyyy-MM-dd", "0.011,0.0002", 252)]
    public void TheFrenchLibrarysRateIsMadeYearly(string header, string format, string cells, int periods)
    {
        // RF is a ticker too.
        _book.Prices["RF"] = _book.Prices["ODD"];
        var rows = _book.Days.Select(day => $"{day.ToString(format, null)},{cells}\n").Distinct();
        var annual = header.StartsWith("Notes", StringComparison.Ordinal) ? "\n Annual Factors\n,Mkt-RF,RF\n2021,14.00,2.43\n" : "";
        var market = WithRate($"{header}\n{string.Concat(rows)}{annual}");
        Assert.All(RatesOf(market), rate => Assert.Equal(Math.Pow(1.0002, periods) - 1, rate, 1e-12));
    }

    [Theory]
    [InlineData("Fund Ticker,Holding Ticker,Weight,Name,Sector,Date", "FUND,{0} ,{1},{0} Works,S{1},01/13/2021")]
    [InlineData("Ticker,Holding name,% of market value,Sector,Market value", "{0},{0} Works,{1}%,S{1},US$9")]
    [InlineData("Ticker,Name,Sector,Asset Class,Market Value", "{0},{0} Works,S{1},Equity,\"US${1},000.00\"")]
    public void AFundsFileGivesWeightsAndSectors(string header, string row)
    {
        int[] weights = [5, 10, 15, 20, 22, 28];
        var rows = Assets.Zip(weights, (asset, weight) => string.Format(null, row, asset, weight) + "\n");
        var cash = header.Contains("Class", StringComparison.Ordinal) ? "-,Dollars,Cash,Cash,1\n-,Euros,Cash,Cash,2\n" : "";
        var smallPrint = string.Concat(Enumerable.Repeat("Some small print. ", 30));
        var path = _book.Scratch.Write("fund.csv", $"As at 13 Jan 2021\n\n{header}\n{string.Concat(rows)}{cash}\n{smallPrint}\n");
        var plain = _book.Write("plain.csv", [
            ["date", "asset", "weight", "sector"],
            .. Assets.Zip(weights, (asset, weight) => new[] { "2021-01-13", asset, $"{weight}", $"S{weight}" })]);
        var (expected, found) = (First(plain), First(path));
        Assert.Equal(expected.Benchmark, found.Benchmark, (one, other) => Math.Abs(one - other) < 1e-12);
        Assert.Equal(expected.Column("sector")!.Groups!.Names, found.Column("sector")!.Groups!.Names);

        CrossSection First(string file) => _book.Prepare(_book.Recipe() with { Benchmark = file, Assets = file }).Sections[0];
    }

    private static string Currency(string asset) => asset == "ODD" ? "JPY" : "USD";

    private static IEnumerable<double> RatesOf(Market market) =>
        market.Source!.Columns["rf"].Value.ByDate.SelectMany(cells => cells.Numbers![..Assets.Length]);

    private static string WithUnits(string path, string corner, string label, Func<string, string> unit)
    {
        string[] head = [string.Join(',', [corner, .. Assets]), string.Join(',', Assets.Select(unit).Prepend(label))];
        File.WriteAllLines($"{path}.txt", [.. head, .. File.ReadLines(path).Skip(1)]);
        return $"{path}.txt";
    }

    private Market WithRate(string text) => _book.Prepare(_book.Recipe() with { Columns = [("rf", _book.Scratch.Write("rf.csv", text))] });

    private string Long(string columns, Func<string, DateOnly, string> cells) => _book.Scratch.Write($"{columns}.csv",
        $"date,ticker,{columns}\n" + string.Concat(
            from day in _book.Days from asset in Assets select $"{Text.Of(day)},{asset},{cells(asset, day)}\n"));
}
