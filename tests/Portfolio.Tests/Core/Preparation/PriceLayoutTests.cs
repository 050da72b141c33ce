using System.Globalization;
using System.Text;
using MiniExcelLibs;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Storage;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

/// <summary>The same prices as vendors lay them out. One asset misses some days, so rows that do not line up show.</summary>
public sealed class PriceLayoutTests : IDisposable
{
    private static readonly string[] Assets = PriceBook.Assets;
    private static readonly string[] Fields = ["Open", "Close", "Adj Close", "Volume", "P/E"];

    private readonly PriceBook _book = new(PriceBook.Weekdays(130));
    private readonly string _clean;

    public PriceLayoutTests()
    {
        _book.Spoil(10..13, _ => null);
        _clean = MarketCodec.HashOf(_book.Prepare());
    }

    public void Dispose() => _book.Dispose();

    [Theory]
    [InlineData(true, true, false)]
    [InlineData(false, true, false)]
    [InlineData(true, false, true)]
    [InlineData(false, false, true)]
    public void FieldsAndTickersInSeveralRows(bool fieldsOnTop, bool hasRowForDate, bool isMerged)
    {
        var columns = fieldsOnTop ? Fields.SelectMany(field => Assets.Select(asset => (field, asset)))
            .ToList() : [.. Assets.SelectMany(asset => Fields.Select(field => (field, asset)))];
        string[] fields = ["Price", .. columns.Select(column => column.field)], ids = ["Ticker", .. columns.Select(column => column.asset)];
        var (top, bottom) = fieldsOnTop ? (fields, ids) : (ids, fields);
        top = isMerged ? [.. top.Select((cell, at) => at > 0 && top[at - 1] != cell ? cell : "")] : top;
        bottom[0] = hasRowForDate ? bottom[0] : "Date";
        string[][] head = hasRowForDate ? [top, bottom, ["Date", .. columns.Select(_ => "")]] : [top, bottom];
        string[][] rows = [.. head,
            .. _book.Days.Select(day => columns.Select(column => Cell(column.asset, column.field, day)).Prepend(Text.Of(day)).ToArray())];
        AssertClean(_book.Write("p.csv", rows), "several header rows");
        MiniExcel.SaveAs(_book.Scratch["p.xlsx"],
            rows.Select(row => row.Index().ToDictionary(cell => $"{cell.Index}", cell => (object)cell.Item)), printHeader: false);
        AssertClean(_book.Scratch["p.xlsx"], "several header rows");
    }

    [Theory]
    [InlineData("{0}_{1}")]
    [InlineData("{1}_{0}")]
    [InlineData("{1}.{0}")]
    [InlineData("{1} - {0}")]
    [InlineData("{0} ({1})")]
    [InlineData("{0} [{1}]")]
    [InlineData("{1} ({0})")]
    [InlineData("('{0}', '{1}')")]
    [InlineData("('{1}', '{0}')")]
    public void FieldsJoinedToTickers(string form)
    {
        foreach (var fields in new[] { Fields, ["Adj Close"] })
        {
            var columns = Assets.SelectMany(asset => fields.Select(field => (field, asset))).ToList();
            var names = columns.Select(column => string.Format(CultureInfo.InvariantCulture, form, column.field, column.asset));
            var rows = _book.Days.Select(day => columns.Select(column => Cell(column.asset, column.field, day)).Prepend(Text.Of(day)));
            AssertClean(_book.Write("p.csv", rows.Prepend(names.Prepend("Index"))), "each column's name");
        }
    }

    [Theory]
    [InlineData("@ Closing Price", "@ Volume")]
    [InlineData("PRC_@", "VOL_@")]
    [InlineData("@(RI)", "@(P)")]
    [InlineData("@_5. adjusted close", "@_6. volume")]
    [InlineData("@CLOSE", "@VOLUME")]
    public void VendorsOwnNamesForFields(string price, string other)
    {
        using var book = new PriceBook(assets: ["AAA", "BBB", "ODD"]);
        var names = book.Prices.Keys.SelectMany(asset => new[] { price.Replace("@", asset), other.Replace("@", asset) });
        var rows =
            book.Days.Select(day => book.Prices.Keys.SelectMany(asset => new[] { book.Price(asset, day), "7" }).Prepend(Text.Of(day)));
        var market = book.Prepare(book.Recipe(book.Write("p.csv", rows.Prepend(names.Prepend("date")))));
        Assert.Equal(MarketCodec.HashOf(book.Prepare()), MarketCodec.HashOf(market));
    }

    [Theory]
    [InlineData("Gold Price,Gold Miners,Oil Price")]
    [InlineData("Momentum High,Momentum Low,Size High,Size Low")]
    [InlineData("Energy US,Energy EU,Banks US,Banks EU,Media US,Media EU")]
    public void NamesOfSeveralWordsStayAssets(string names)
    {
        using var book = new PriceBook(assets: names.Split(','));
        Assert.Equal(names.Split(',').Order(StringComparer.Ordinal), book.Prepare().AssetIds);
    }

    [Fact]
    public void TickersWinOverARowOfNames()
    {
        var lines = File.ReadAllLines(_book.Wide());
        string[] head = [$"Ticker,{string.Join(',', Assets)}", $"Name,{string.Join(',', Assets.Select(asset => $"{asset} Inc"))}"];
        var path = _book.Scratch.Write("p.csv", string.Join('\n', head.Concat(lines.Skip(1))));
        Assert.Equal(_clean, MarketCodec.HashOf(_book.Prepare(_book.Recipe(path))));
    }

    [Fact]
    public void ATotalReturnIndexWinsOverAPriceInALongTable()
    {
        var rows = from day in _book.Days from asset in Assets select new[] { Text.Of(day), asset, "7", _book.Price(asset, day) };
        var path = _book.Write("p.csv", rows.Prepend(["date", "ticker", "PX_LAST", "TOT_RETURN_INDEX_GROSS_DVDS"]));
        Assert.Equal(_clean, MarketCodec.HashOf(_book.Prepare(_book.Recipe(path))));
    }

    [Theory]
    [InlineData("@/prices.csv")]
    [InlineData("ticker=@/part-0.csv")]
    public void AFolderForEachTicker(string name)
    {
        foreach (var asset in Assets)
        {
            var rows = _book.Days.Select(day => new[] { Text.Of(day), _book.Price(asset, day), "1", "2", "3" });
            _book.Write($"many/{name.Replace("@", asset)}", rows.Prepend(["date", "close", "sma", "ema", "upper"]));
        }

        AssertClean(_book.Scratch["many"], "a file for each ticker");
    }

    [Theory]
    [InlineData("{1:O} 15:00:00", "Asia/Tokyo")]
    [InlineData("{1:O} 10:00:00-05:00", "Asia/Tokyo")]
    [InlineData("{2:O} {3:00}:00:00Z", "America/Chicago")]
    public void AWeekThatIsOutOfPlaceAsksForTheZone(string stamp, string zone)
    {
        var rows = _book.Days.Select(day => Assets.Select(asset => _book.Price(asset, day))
            .Prepend(string.Format(CultureInfo.InvariantCulture, stamp, day, day.AddDays(-1), day.AddDays(1), day.Month % 2)));
        var recipe = _book.Recipe(_book.Write("p.csv", rows.Prepend(Assets.Prepend("date"))));
        _book.Prepare(recipe);
        _book.AssertNamed("--time-zone");
        Assert.Equal(_clean, MarketCodec.HashOf(_book.Prepare(recipe, new ReadingOptions { TimeZone = zone })));
    }

    [Theory]
    [InlineData("@,|Date,PX_LAST", "M/d/yyyy")]
    [InlineData("@,", "yyyy-MM-dd")]
    [InlineData(",@", "serial")]
    [InlineData("@,,", "serial")]
    [InlineData(",@", "mixed")]
    [InlineData("date,@", "dd.MM.yyyy")]
    [InlineData("Date.#,@", "yyyyMMdd")]
    [InlineData("Unnamed: #,@", "yyyy-MM-dd")]
    [InlineData("@_date,@_close", "yyyy-MM-dd")]
    [InlineData("@ Date,Price", "d-MMM-yy")]
    [InlineData(",@,|Date,Adj Close,Volume", "yyyy-MM-dd")]
    public void AColumnOfDatesForEachSecurity(string header, string format)
    {
        var width = header.Split('|')[0].Split(',').Length;
        var head = header.Split('|')
            .Select(row => Assets.SelectMany((asset, number) => row.Replace("@", asset).Replace("#", $"{number + 1}").Split(',')));
        var rows = Enumerable.Range(0, _book.Days.Length).Select(row => Assets.SelectMany(asset =>
        {
            var (day, price) = _book.Prices[asset].ElementAtOrDefault(row);
            var isSerial = format == "serial" || (format == "mixed" && asset != Assets[0]);
            var date = isSerial
                ? $"{day.ToDateTime(default).ToOADate()}"
                : day.ToString(format == "mixed" ? "O" : format, CultureInfo.InvariantCulture);
            return (price == 0 ? ["", "", ""] : new[] { date, Text.Of(price), header.Contains("Volume") ? "44321" : "" })[..width];
        }));
        AssertClean(_book.Write("p.csv", head.Concat(rows)), "a column of dates for each security");
    }

    [Theory]
    [InlineData("Date,@", "a column of dates for each security")]
    [InlineData("Close_@", "each column's name")]
    public void AColumnOfRemarksIsNoSecurity(string form, string layout)
    {
        var hasOwnDates = form.Contains(',');
        string[] head = ["Date", .. Assets.SelectMany(asset => form.Replace("@", asset).Split(',')).Skip(hasOwnDates ? 1 : 0), "Remarks"];
        var rows = _book.Days.Select(day => Assets
            .SelectMany((asset, number) => new[] { Text.Of(day), _book.Price(asset, day) }.Skip(hasOwnDates || number == 0 ? 0 : 1))
            .Append("checked"));
        AssertClean(_book.Write("p.csv", rows.Prepend(head)), layout);
    }

    [Fact]
    public void BloombergsBuilderWithItsErrors()
    {
        string[] ids = [.. Assets, "NOPE"];
        string[][] head =
        [
            ["Start Date", "1/4/2021"], ["End Date", "7/2/2021"], [], ["", .. ids.SelectMany(id => new[] { id, "" })],
            ["", .. ids.SelectMany(_ => "Last Price,Total Return Index".Split(','))],
                ["Dates", .. ids.SelectMany(_ => "PX_LAST,TOT_RETURN_INDEX_GROSS_DVDS".Split(','))],
        ];
        var rows = _book.Days.Select(day =>
            ids.SelectMany(id => new[] { "1", id == "NOPE" ? "#N/A Invalid Security" : _book.Price(id, day, "#N/A N/A") })
            .Prepend(day.ToString("M/d/yyyy", CultureInfo.InvariantCulture)));
        AssertClean(_book.Write("p.csv", head.Concat(rows)), "TOT_RETURN_INDEX_GROSS_DVDS");
        _book.AssertNamed("'NOPE' on 2021-01-04", "Invalid Security", "129 cells below");
    }

    [Fact]
    public void AFileForEachTickerInAFolderOrAnArchive()
    {
        var files = Assets.Select(asset => (Name: $"{asset}.csv", Bytes: Encoding.UTF8.GetBytes(PriceBook.Csv(
            [["Date", .. Fields],
                .. _book.Days.Reverse().Select(day => Fields.Select(field => Cell(asset, field, day)).Prepend(Text.Of(day)))])))).ToList();
        files.Add(("EMPTY.csv", "Date,Open,Close,Adj Close\n"u8.ToArray()));
        files.ForEach(file => _book.Scratch.Write(
            $"many/{file.Name}{(file.Name[0] == 'L' ? ".gz" : "")}", file.Name[0] == 'L' ? Archives.Gzip(file.Bytes) : file.Bytes));
        AssertClean(_book.Scratch["many"], "a file for each ticker");
        AssertClean(_book.Scratch.Write("many.zip", Archives.Zip([.. files])), "a file for each ticker");
        _book.AssertNamed("'EMPTY' has no prices");
    }

    [Fact]
    public void ALongTableInAFileForEachMonth()
    {
        foreach (var month in _book.Days.GroupBy(day => day.Month))
        {
            _book.Write(
                $"months/{month.Key}.csv",
                [["date", "close", "Name"],
                .. from day in month from asset in Assets select new[] { Text.Of(day), _book.Price(asset, day), asset }]);
        }

        AssertClean(_book.Scratch["months"], "7 files");
        File.Copy(_book.Scratch["months/1.csv"], _book.Scratch["months/copy.csv"]);
        AssertClean(_book.Scratch["months"], "8 files");
        _book.Scratch.Write("months/other.csv", "date,close,Name\n2021-01-04,1.5,AAA\n2021-01-04,1.5,LOW\n");
        Assert.Contains(
            "more than one value for 2021-01-04", _book.Refusal(_book.Recipe(_book.Scratch["months"])), StringComparison.Ordinal);
    }

    [Fact]
    public void ExchangesJoinedOnTheirTimestamps()
    {
        string Write(string east, string west) => _book.Write("p.csv", [["date", .. Assets], ..
            from day in _book.Days
            from side in Enumerable.Range(0, 2)
            let stamp = side == 0 ? string.Format(CultureInfo.InvariantCulture, east, day, day.AddDays(-1)) : $"{Text.Of(day)} {west}"
            select Assets.Select((asset, number) => number % 2 == side ? _book.Price(asset, day) : "").Prepend(stamp)]);
        Assert.Equal(_clean, MarketCodec.HashOf(_book.Prepare(_book.Recipe(Write("{0:O} 00:00:00+09:00", "00:00:00-05:00")))));
        var inUtc = _book.Recipe(Write("{1:O} 15:00:00+00:00", "05:00:00+00:00"));
        Assert.Contains("--time-zone", _book.Refusal(inUtc), StringComparison.Ordinal);
        Assert.Equal(_clean, MarketCodec.HashOf(_book.Prepare(inUtc, new ReadingOptions { TimeZone = "Asia/Tokyo" })));
    }

    [Theory]
    [InlineData("Date,Close,Volume\n2021-01-04,1.5,2\n", "one stock's prices")]
    [InlineData("Date,A_Open,A_Volume,B_Open,B_Volume\n2021-01-04,1.5,2,3,4\n", "have the fields 'Open' and 'Volume'")]
    [InlineData("Date,A_Close,A_Volume,SPX\n2021-01-04,1.5,2,3\n", "but not 'SPX'")]
    [InlineData(",A,B\nDates,PX_BID,PX_BID\n2021-01-04,1.5,2\n", "have the fields 'PX_BID'")]
    [InlineData("Date,A_Close,A_Volume\n,?,?\n2021-01-04,1.5,2\n", "have the fields '?'")]
    [InlineData("Date,A,B,A_Volume,B_Volume\n2021-01-04,1.5,2,3,4\n", "but not 'A' and 'B'")]
    [InlineData("Date,Volume_A,Volume_B\n2021-01-04,1.5,2\n", "have the fields 'Volume'")]
    [InlineData("Date,A_k,A_u,B_k,B_u,C_k,C_u\n2021-01-04,1.5,900,2,800,3,700\n", "each of 'k' and 'u', which look like fields")]
    [InlineData("2021-01-04,1.5,2\n2021-01-05,1.6,3\n", "has no header")]
    [InlineData("date,A\n2021-01-04,1.5,2\n", "the row has 3 cells")]
    [InlineData("Date,Price,Date,Price\n2021-01-04,1.5,2021-01-05,2\n", "names a different security for each")]
    [InlineData("A,date,B,when\n1.5,2021-01-04,2,2021-01-05\n", "both hold dates")]
    [InlineData("A,,B,\n2021-01-04,1.5,,2\n2021-01-05,1.5,2021-01-05,2\n", "line 2: 'B' has a value and no date")]
    [InlineData("date,ticker,return\n2021-01-04,A,0.1\n", "--returns")]
    [InlineData("date,firm,prccd\n2021-01-04,1001,5.5\n2021-01-04,1002,6\n", "already on line 2")]
    public void ALayoutThatIsNotKnownIsRefusedWithItsCause(string text, string cause) =>
        Assert.Contains(cause, _book.Refusal(_book.Recipe(_book.Scratch.Write("p.csv", text))), StringComparison.Ordinal);

    // Every other field would give other returns.
    private string Cell(string asset, string field, DateOnly day) =>
        field == "Adj Close" ? _book.Price(asset, day) : _book.Prices[asset].ContainsKey(day) ? $"{field.Length + day.Day}.25" : "";

    private void AssertClean(string path, string layout)
    {
        Assert.Equal(_clean, MarketCodec.HashOf(_book.Prepare(_book.Recipe(path))));
        Assert.Contains(layout, Assert.Single(_book.Findings.Layouts), StringComparison.Ordinal);
    }
}
