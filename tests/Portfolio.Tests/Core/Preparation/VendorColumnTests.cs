using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

/// <summary>Which of a vendor's columns is the price, and what adjusts it.</summary>
public sealed class VendorColumnTests : IDisposable
{
    private const int SplitDay = 90;

    private readonly PriceBook _book = new(PriceBook.Weekdays(130));
    private readonly Market _clean;

    public VendorColumnTests() => _clean = _book.Prepare();

    public void Dispose() => _book.Dispose();

    [Theory]
    [InlineData("Last Price", "Close Price")]
    [InlineData("LAST_PRICE", "CLOSE_PRICE")]
    [InlineData("LastPric", "ClsPric")]
    [InlineData("Last Price", "Close Price (INR)")]
    [InlineData("Value", "LTP")]
    [InlineData("Value", "Last")]
    [InlineData("Prev Close", "Last")]
    public void TheCloseGoesBeforeTheLastTrade(string other, string price) =>
        AssertClean(Long([other, price], (asset, day) => [5 + (day % 3), Price(asset, day)]));

    [Theory]
    [InlineData("close", "price")]
    [InlineData("Volume", "Value")]
    public void APlainNameBesideARivalIsNamed(string other, string price)
    {
        AssertClean(Long([other, price], (asset, day) => [5, Price(asset, day)]));
        _book.AssertNamed($"prices are read from '{price}'", other == "close" ? "--rename \"close=raw_close\"" : "--rename");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void TwoSplitsOfOneStockAreNoRunningFactor(double none) => AssertClean(Long(["close", "split"], (asset, day) => asset == "ODD"
        ? [Price(asset, day) / (day >= 70 ? 7 : 1) / (day >= 100 ? 4 : 1), day == 70 ? 7 : day == 100 ? 4 : none]
        : [Price(asset, day), none]));

    // Each asset pays 4% on every 20th day, which is another for each.
    [Theory]
    [InlineData("dividend", false)]
    [InlineData("Dividends", true)]
    public void ManyDividendsShowWhetherACloseIsRaw(string name, bool isRaw) => AssertClean(Long(["Close", name], (asset, day) =>
    {
        var since = day + Array.IndexOf(PriceBook.Assets, asset);
        var close = Price(asset, day) / (isRaw ? Math.Pow(1.04, since / 20) : 1);
        return [close, since % 20 == 0 ? 0.04 * close : 0];
    }));

    [Fact]
    public void ACloseThatIsSaidToBeRawGetsItsDividends() => AssertClean(Long(["raw_close", "Dividends"], (asset, day) =>
        [Quote(asset, day, split: 1), day % 30 == 0 ? 0.01 * Quote(asset, day, split: 1) : 0]));

    [Fact]
    public void ALastTradeBesideAnUnknownCloseIsRefused() => Assert.Contains(
        "--rename \"Auction Close=close\"",
        _book.Refusal(_book.Recipe(Long(["Last", "Auction Close"], (asset, day) => [5, Price(asset, day)]))), StringComparison.Ordinal);

    [Theory]
    [InlineData("adj_factor", 1, 2)]
    [InlineData("adj_factor", 1, 1)]
    [InlineData("Adjustment Factor", -1, 2)]
    [InlineData("Adjustment Factor", -1, 1)]
    [InlineData("adj_factor", 1, 0.1)]
    public void ARunningFactorIsAppliedEitherWayUp(string name, int power, double split)
    {
        AssertClean(Long(["close", name], (asset, day) => [Quote(asset, day, split), Math.Pow(Growth(asset, day, split), power)]));
        _book.AssertNamed($"adjusted with '{name}'");
    }

    [Fact]
    public void CompustatsPriceIsOverOneFactorAndTimesAnother() => AssertClean(Long(["prccd", "ajexdi", "trfd"], (asset, day) =>
        [Quote(asset, day), asset == "ODD" && day < SplitDay ? 2 : 1, Growth(asset, day, split: 1)]));

    [Theory]
    [InlineData("divCash", "splitFactor", 1, 2)]
    [InlineData("Dividends", "Stock Splits", 0, 2)]
    [InlineData("ex-dividend", "split_ratio", 1, 0.5)]
    public void DividendsAndSplitsAreApplied(string dividends, string splits, double none, double written) =>
        AssertClean(Long(["Close", dividends, splits], (asset, day) =>
            [Quote(asset, day), Dividend(asset, day), asset == "ODD" && day == SplitDay ? written : none]));

    [Fact]
    public void SoAreThoseInAFileForEachDay()
    {
        foreach (var day in Enumerable.Range(0, _book.Days.Length))
        {
            var rows = PriceBook.Assets.Select(asset => Row(asset, day, [Quote(asset, day), Growth(asset, day)]));
            _book.Write($"days/{day}.csv", [["ticker", "date", "close", "adj_factor"], .. rows]);
        }

        AssertClean(_book.Scratch["days"]);
    }

    [Fact]
    public void AndThoseUnderSeveralHeaderRows()
    {
        string[] fields = ["Close", "Dividend", "Split Ratio"];
        var rows = _book.Days.Select((_, day) => PriceBook.Assets
            .SelectMany(asset => new[] { Quote(asset, day), Dividend(asset, day), asset == "ODD" && day == SplitDay ? 2 : 1 })
            .Select(value => Text.Of(value)).Prepend(_book.Day(day)));
        AssertClean(_book.Write("p.csv", [
            ["Ticker", .. PriceBook.Assets.SelectMany(asset => fields.Select(_ => asset))],
            ["Date", .. PriceBook.Assets.SelectMany(_ => fields)],
            .. rows]));
    }

    [Theory]
    [InlineData("Close", "Stock Splits", 0)]
    [InlineData("Close", "Stock Splits", 2)]
    [InlineData("close", "split", 2)]
    [InlineData("price", "split", 0)]
    public void WhatIsAdjustedAlreadyIsNotAdjustedAgain(string price, string splits, double split)
    {
        AssertClean(Long([price, "Dividends", splits], (asset, day) =>
            [Price(asset, day), Dividend(asset, day), asset == "ODD" && day == SplitDay ? split : 0]));
        _book.AssertNamed("'Dividends'", $"'{splits}'");
    }

    [Theory]
    [InlineData("dividend")]
    [InlineData("factor")]
    public void AColumnThatMayAdjustAndCannotBeUsedIsNamed(string name)
    {
        AssertClean(Long(["close", name], (asset, day) => [Price(asset, day), 1.5]));
        _book.AssertNamed($"'{name}'");
    }

    [Fact]
    public void AdjustmentsFollowARenamedAsset()
    {
        var recipe = _book.Recipe(Long(["close", "adj_factor"], (asset, day) => [Quote(asset, day), Growth(asset, day)]));
        var market = _book.Prepare(recipe with { Corrections = _book.Scratch.Write("c.csv", "asset,action,value\nODD,rename,NEW\n") });
        Assert.Equal(PriceBook.Growth(_clean, "ODD"), PriceBook.Growth(market, "NEW"), 1e-9);
    }

    [Theory]
    [InlineData("{0} Historical Data")]
    [InlineData("HistoricalData_{0}")]
    public void ASitesWordsAreNoPartOfATicker(string pattern) => AssertClean(FileForEach(pattern));

    [Theory]
    [InlineData("{0}_daily", "{0}")]
    [InlineData("{0}.L_2021", "{0}.L")]
    [InlineData("{0} Historical Data", "{0} Historical Data")]
    public void OtherFilesSayHowMuchOfANameIsTheId(string pattern, string idPattern)
    {
        string[] ids = [.. PriceBook.Assets.Select(asset => idPattern.Replace("{0}", asset, StringComparison.Ordinal))];
        var assets = _book.Write("assets.csv", [["asset", "sector"], .. ids.Select(id => new[] { id, "All" })]);
        Assert.Equal(ids, _book.Prepare(_book.Recipe(FileForEach(pattern)) with { Assets = assets }).AssetIds);
    }

    [Fact]
    public void OneStocksBarsAreNoAssetsInAnyLanguage()
    {
        var rows = _book.Days.Skip(1).Select((_, before) => (Open: Price("ODD", before), Close: Price("ODD", before + 1), Day: before + 1))
            .Select(bar => new[] { bar.Open, Math.Max(bar.Open, bar.Close), Math.Min(bar.Open, bar.Close), bar.Close }
                .Select(value => Text.Of(value)).Prepend(_book.Day(bar.Day)));
        var path = _book.Write("p.csv", [["Datum", "Erster", "Hoch", "Tief", "Schluss"], .. rows]);
        Assert.Contains("one stock's open, high, low and close", _book.Refusal(_book.Recipe(path)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(-1, true)]
    [InlineData(4, false)]
    public void WeeklyBarsDatedAtTheStartAreNamed(int daysAfterMonday, bool isNamed)
    {
        var first = new DateOnly(2021, 1, 4).AddDays(daysAfterMonday);
        using var weekly = new PriceBook(Enumerable.Range(0, 80).Select(week => first.AddDays(7 * week)));
        weekly.Prepare();
        Assert.Equal(isNamed, weekly.Findings.Notices.Any(notice => notice.Contains("a week early", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(-0.335, false, "split")]
    [InlineData(-0.39, false, null)]
    [InlineData(-0.55, false, "jump")]
    [InlineData(-0.335, true, null)]
    [InlineData(-0.5, true, "jump")]
    public void OnlyAPriceNearASplitsRatioIsCalledOne(double fall, bool asReturns, string? kind)
    {
        // Among large moves, which widen what counts as near.
        foreach (var (day, date) in _book.Days.Index())
        {
            _book.Prices["ODD"][date] = day < SplitDay ? 50 + (day % 2 * 1.5) : (51.5 - (day % 2 * 1.5)) * (1 + fall);
        }

        var returns = _book.Wide("r.csv", (asset, day) => Text.Of(_book.Return(asset, day)));
        _book.Prepare(asReturns ? _book.Recipe(returns) with { PricesAreReturns = true } : _book.Recipe());
        Assert.Equal(kind, _book.Findings.Flaws.SingleOrDefault()?.Kind);
        Assert.DoesNotContain(_book.Findings.Flaws, flaw => asReturns && flaw.Message.Contains("split", StringComparison.Ordinal));
    }

    // Every asset pays 1% of its price on each 30th day, and ODD splits.
    private static double Growth(string asset, int day, double split = 2) =>
        Math.Pow(1.01, day / 30) * (asset == "ODD" && day >= SplitDay ? split : 1);

    private double Price(string asset, int day) => _book.Prices[asset][_book.Days[day]];

    private double Quote(string asset, int day, double split = 2) => Price(asset, day) / Growth(asset, day, split);

    private double Dividend(string asset, int day) => day % 30 == 0 ? 0.01 * Quote(asset, day) : 0;

    private string[] Row(string asset, int day, double[] values) => [asset, _book.Day(day), .. values.Select(value => Text.Of(value))];

    private string Long(string[] columns, Func<string, int, double[]> values) => _book.Write("p.csv", [
        ["ticker", "date", .. columns],
        .. PriceBook.Assets.SelectMany(asset => _book.Days.Select((_, day) => Row(asset, day, values(asset, day))))]);

    private string FileForEach(string pattern)
    {
        foreach (var (asset, prices) in _book.Prices)
        {
            var name = pattern.Replace("{0}", asset, StringComparison.Ordinal);
            _book.Write($"each/{name}.csv", [["Date", "Price"], .. prices.Select(day => new[] { Text.Of(day.Key), Text.Of(day.Value) })]);
        }

        return _book.Scratch["each"];
    }

    private void AssertClean(string path)
    {
        var market = _book.Prepare(_book.Recipe(path));
        Assert.Equal(_clean.AssetIds, market.AssetIds);
        var (expected, found) = (_clean.Returns.SelectMany(earned => earned), market.Returns.SelectMany(earned => earned));
        Assert.Equal(expected, found, (one, other) => Math.Abs(one - other) < 1e-9);
    }
}
