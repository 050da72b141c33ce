using Portfolio.Core;
using Portfolio.Core.Storage;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

/// <summary>Members and weights of an index. ODD is out from day 80, which is a rebalance, to day 120, which is another.</summary>
public sealed class IndexLayoutTests : IDisposable
{
    private static readonly string[] Assets = PriceBook.Assets;
    private static readonly int[] Changes = [0, 80, 120];

    private readonly PriceBook _book = new(PriceBook.Weekdays(150));

    public void Dispose() => _book.Dispose();

    [Theory]
    [InlineData("commas")]
    [InlineData("spaces")]
    [InlineData("python")]
    [InlineData("long")]
    [InlineData("across")]
    [InlineData("unquoted")]
    [InlineData("down")]
    [InlineData("flags")]
    [InlineData("changes")]
    public void MembersAsAListForEachDate(string form)
    {
        var lists =
            Changes.Select(day => (Date: _book.Day(day), Members: Array.FindAll(Assets, asset => asset != "ODD" || day != 80))).ToList();
        AssertMembers(form switch
        {
            "commas" => [["date", "tickers"], .. lists.Select(list => new[] { list.Date, string.Join(", ", list.Members) })],
            "spaces" => [["Date", "Members"], .. lists.Select(list => new[] { list.Date, string.Join(' ', list.Members) })],
            "python" => [["", "constituents"], .. lists.Select(list => new[] { list.Date, $"['{string.Join("', '", list.Members)}']" })],
            "long" => [["ticker", "date"], .. lists.SelectMany(list => list.Members.Select(asset => new[] { asset, list.Date }))],
            "across" => [["date", .. Assets.Select((_, number) => $"{number}")], .. lists.Select(list => list.Members.Prepend(list.Date))],
            "unquoted" => [["date", "tickers"], .. lists.Select(list => list.Members.Prepend(list.Date))],
            "down" => Enumerable.Range(-1, 7)
            .Select(row => lists.Select(list => row < 0 ? list.Date : list.Members.ElementAtOrDefault(row) ?? "")),
            "flags" => [["date", .. Assets],
            .. lists.Select(list => Assets.Select(asset => list.Members.Contains(asset) ? "True" : "0").Prepend(list.Date))],
            _ => [["date", "asset", "member"], .. Assets.Select(asset => new[] { lists[0].Date, asset, "1" }),
                [lists[1].Date, "ODD", "0"], [lists[2].Date, "ODD", "1"]],
        });
    }

    [Theory]
    [InlineData("from,thru", false)]
    [InlineData("MbrStartDt,MbrEndDt", false)]
    [InlineData("start_date,end_date", true)]
    [InlineData("from,to", true)]
    public void SpellsThatEndOnTheirLastDayIn(string columns, bool abut)
    {
        var others = Assets.Where(asset => asset != "ODD").SelectMany(asset => abut
            ? [[asset, "", _book.Day(100)], [asset, _book.Day(101), "9999-12-31"]]
            : new[] { new[] { asset, "", _book.Day(140) } });
        AssertMembers([["asset", .. columns.Split(',')], .. others, ["ODD", "", _book.Day(79)], ["ODD", _book.Day(120), ""]]);
    }

    [Theory]
    [InlineData("date,ticker,action\n2021-01-04,AAA,add\n", "log of changes")]
    [InlineData("date,ticker,type\n2021-01-04,AAA,add\n", "'type' may say who is in or out")]
    [InlineData("date,ticker,dropped\n2021-01-04,AAA,0\n", "'dropped' may say who is in or out")]
    public void RowsThatMayNotAllBeMembersAreRefused(string text, string cause) =>
        Assert.Contains(
            cause, _book.Refusal(_book.Recipe() with { Membership = _book.Scratch.Write("m.csv", text) }), StringComparison.Ordinal);

    [Theory]
    [InlineData("fund.csv", "Some Fund\nInception Date,\"May 15, 2000\"\nFund Holdings as of,\"Feb 01, 2021\"\n\nTicker,Name,Asset Class,Weight (%)",
        "USD,USD CASH,Cash,-0.3\nESH1,EMINI,Futures,0.4")]
    [InlineData("fund.csv", "Holdings:,As of 01-Feb-2021\nTicker,Name,Sector,Weight", "-,US DOLLAR,-,0.3\nCASH_USD,Cash,-,1\nTotal,,,100")]
    [InlineData("fund.csv", "Inception as of 2000-05-15\nHoldings for 1 February 2021\nTicker,Name,Sector,Weight", "")]
    [InlineData("fund_2021-02-01.csv", "Ticker,Name,Sector,% of fund*", "")]
    public void AFundsHoldingsAsTheBenchmark(string name, string head, string others)
    {
        var plain = _book.Write("plain.csv",
            [["date", "asset", "weight"], .. Assets.Select((asset, number) => new[] { "2021-02-01", asset, $"{number + 1}" })]);
        var rows = string.Concat(Assets.Select((asset, number) => $"{asset},{asset} INC,Equity,{number + 1}.00\n"));
        var fund = _book.Scratch.Write(
            name, $"{head}\n{rows}{others}\n\u00A0\n\"Holdings may change,\nand are no advice.\"\nPast results say little, "
            + "if anything, of 2022.\n");
        Assert.Equal(MarketCodec.HashOf(_book.Prepare(_book.Recipe() with { Benchmark = plain })),
            MarketCodec.HashOf(_book.Prepare(_book.Recipe() with { Benchmark = fund })));
        Assert.Empty(_book.Findings.Flaws);
    }

    [Fact]
    public void AHoldingWithNoWeightIsNamed()
    {
        _book.Prepare(
            _book.Recipe() with { Benchmark = _book.Scratch.Write("f.csv", "As of 2021-02-01\nTicker,Weight\nAAA,1\nODD,n/a\nLOW,2\n") });
        _book.AssertNamed("line 4: 'ODD' has no weight");
    }

    [Fact]
    public void HoldingsWithNoDateAreRefused() => Assert.Contains(
        "no date",
        _book.Refusal(_book.Recipe() with { Benchmark = _book.Scratch.Write("f.csv", "Inception,2000-05-15\nTicker,Weight\nAAA,1\n") }),
        StringComparison.Ordinal);

    private void AssertMembers(IEnumerable<IEnumerable<string>> rows)
    {
        var market = _book.Prepare(_book.Recipe() with { Membership = _book.Write("members.csv", rows) });
        Assert.Equal([6, 5, 5, 6, 6], market.Sections.Select(section => section.Count));
        Assert.Equal(Text.Of(market.Sections[1].Date), _book.Day(80));
        Assert.Single(_book.Findings.Layouts);
    }
}
