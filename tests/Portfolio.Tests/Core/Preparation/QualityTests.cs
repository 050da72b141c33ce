using Portfolio.Core;
using Portfolio.Core.Preparation;
using Portfolio.Core.Storage;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

public sealed class QualityTests : IDisposable
{
    private readonly PriceBook _book = new();

    public void Dispose() => _book.Dispose();

    [Fact]
    public void CleanPricesHaveNoFlaws()
    {
        _book.Prepare();
        Assert.Empty(_book.Findings.Flaws);
    }

    [Theory]
    [InlineData(100, 111, "unit")]
    [InlineData(0.01, 240, "unit")]
    [InlineData(0.5, 240, "split")]
    [InlineData(2 / 3.0, 240, "split")]
    [InlineData(10, 240, "split")]
    [InlineData(0.4, 240, "jump")]
    [InlineData(2, 113, "jump")]
    public void AMoveIsNamedOnceAndLeftAsItIs(double factor, int until, string kind)
    {
        _book.Spoil(110..until, price => factor * price);
        var market = _book.Prepare();
        AssertOnly(kind, 110);
        Assert.Equal(_book.Prices["ODD"][_book.Days[220]] / _book.Prices["ODD"][_book.Days[60]], PriceBook.Growth(market, "ODD"), 1e-9);
    }

    [Fact]
    public void ATickerUsedAgainIsNamed()
    {
        _book.Spoil(106..110, _ => null);
        _book.Spoil(110.., price => 7.3 * price);
        _book.Prepare();
        AssertOnly("reused ticker", 110);
    }

    [Theory]
    [InlineData(120)]
    [InlineData(240)]
    public void AStalePriceIsNamed(int until)
    {
        _book.Spoil(110..until, _ => _book.Prices["ODD"][_book.Days[109]]);
        _book.Prepare();
        AssertOnly("stale", 110);
    }

    [Fact]
    public void ABenchmarksLostWeightAndPartialDatesAreNamed()
    {
        var rows = PriceBook.Assets.Select(asset => $"{_book.Day(0)},{asset},12\n")
            .Append($"{_book.Day(0)},GONE,28\n{_book.Day(90)},AAA,12\n");
        _book.Prepare(_book.Recipe() with { Benchmark = _book.Scratch.Write("b.csv", $"date,asset,weight\n{string.Concat(rows)}") });
        _book.AssertNamed("'GONE' has no price", _book.Day(60), "28.0%");
        _book.AssertNamed($"{_book.Day(90)} lists only 1 member");
    }

    [Theory]
    [InlineData("BRK.B", "BRK-B")]
    [InlineData("ODD", "odd")]
    [InlineData("ODD", "ODD US Equity")]
    [InlineData("0050", "50")]
    [InlineData("Nestl\u00E9", "Nestle\u0301")]
    public void AnIdSpeltTwoWaysIsNamed(string priced, string other)
    {
        using var book = new PriceBook(PriceBook.Weekdays(90), ["AAA", priced]);
        book.Prepare(book.Recipe() with { Caps = book.Write("caps.csv", [["date", "AAA", other], [book.Day(0), "1", "2"]]) });
        book.AssertNamed($"has '{other}' where", $"has '{priced}'");
    }

    [Theory]
    [InlineData("ODD,scale,,@110,@114,0.01", 100, 115)]
    [InlineData("ODD,split,@110,,,2", 0.5, 240)]
    [InlineData("ODD,scale,,@110,,2", 0.5, 240)]
    public void ACorrectionGivesBackTheCleanReturns(string row, double factor, int until)
    {
        var clean = _book.Prepare().Returns;
        _book.Spoil(110..until, price => factor * price);
        var market = _book.Prepare(Corrected(row));
        Assert.Equal(clean.SelectMany(earned => earned), market.Returns.SelectMany(earned => earned),
            (first, second) => Math.Abs(first - second) < 1e-11);
        Assert.Equal("corrected", Assert.Single(_book.Findings.Flaws).Kind);
    }

    [Theory]
    [InlineData("*,exclude,,,,0")]
    [InlineData("ODD,exclude,,@100,@101,")]
    [InlineData("ODD,set,@100,,,0\nODD,exclude,@101,,,\nODD,exclude,@100,,,")]
    public void ExcludedPricesAreAsIfEmpty(string rows)
    {
        _book.Spoil(100..102, _ => rows.Contains("set") ? -1 : 0);
        var corrected = _book.Prepare(Corrected(rows));
        _book.Spoil(100..102, _ => null);
        Assert.Equal(MarketCodec.HashOf(_book.Prepare()), MarketCodec.HashOf(corrected));
    }

    [Fact]
    public void ATickersFirstFirmCanBeRenamedAndDelisted()
    {
        _book.Spoil(110.., price => 7.3 * price);
        var market = _book.Prepare(Corrected("ODD,rename,,,@109,OLD\nOLD,delist,@109,,,-0.5"));
        Assert.Equal(
            0.5 * _book.Prices["ODD"][_book.Days[109]] / _book.Prices["ODD"][_book.Days[60]], PriceBook.Growth(market, "OLD"), 1e-10);
        Assert.All(_book.Findings.Flaws, flaw => Assert.Equal("corrected", flaw.Kind));
    }

    [Fact]
    public void AnAcceptedMoveIsNotNamed()
    {
        _book.Spoil(110.., price => 0.4 * price);
        _book.Spoil(150.., price => 0.4 * price);
        _book.Prepare(Corrected("ODD,accept,@110,,,"));
        AssertOnly("jump", 150);
    }

    [Theory]
    [InlineData("ODDD,exclude,,,,", "Did you mean 'ODD'")]
    [InlineData("ODD,exclude,2021-01-09,,,", "changes nothing")]
    [InlineData("ODD,split,,,,2", "needs a date")]
    [InlineData("ODD,scale,@1,,,-2", "above 0")]
    [InlineData("ODD,rename,,,,AAA", "both have a value")]
    [InlineData("ODD,exclued,,,,", "exclude")]
    public void ACorrectionThatCannotBeMeantIsRefused(string row, string cause) =>
        Assert.All(["line 2", cause], part => Assert.Contains(part, _book.Refusal(Corrected(row)), StringComparison.Ordinal));

    private Recipe Corrected(string rows)
    {
        var dated = System.Text.RegularExpressions.Regex.Replace(
            rows, "@([0-9]+)", day => _book.Day((int)NumberText.Read(day.Groups[1].Value, DecimalMark.Point)!));
        return _book.Recipe() with { Corrections = _book.Scratch.Write("corrections.csv", $"asset,action,date,from,to,value\n{dated}\n") };
    }

    private void AssertOnly(string kind, int day)
    {
        var flaw = Assert.Single(_book.Findings.Flaws);
        Assert.Equal((kind, "ODD", _book.Days[day]), (flaw.Kind, flaw.Asset, flaw.Date));
        _book.AssertNamed("'ODD'", _book.Day(day));
    }
}
