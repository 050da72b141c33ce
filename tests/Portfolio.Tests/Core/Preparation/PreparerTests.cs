using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation;
using Portfolio.Core.Preparation.Estimators;
using Portfolio.Core.Preparation.PriceSignals;
using Portfolio.Core.Settings;
using Portfolio.Core.Storage;
using Portfolio.Tests.Core.Optimisation;
using Portfolio.Tests.Support;
using Matrix = Portfolio.Core.Numerics.Matrix;

namespace Portfolio.Tests.Core.Preparation;

public sealed class PreparerTests : IDisposable
{
    private static readonly DateOnly[] Days = [.. Enumerable.Range(0, 700).Select(new DateOnly(2020, 1, 6).AddDays).Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))];
    private static readonly string[] Assets = ["A", "B", "C", "D", "E", "F", "flat", "gap", "gone", "late", "twin"];
    private static readonly DateOnly Start = Days[300];

    private readonly Scratch _scratch = new();
    private readonly Findings _findings = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void LedoitWolfHasItsWorkedIntensity()
    {
        var deviations = new Matrix(2, 4);
        new double[] { 1, -1, 1, -1 }.CopyTo(deviations[0]);
        new[] { 0.5, -0.5, 0, 0 }.CopyTo(deviations[1]);
        var (covariance, intensity) = LedoitWolf.Shrink(deviations, [0.25, 0.25, 0.25, 0.25]);
        Assert.Equal(9.0 / 130, intensity, 1e-15);
        Assert.Equal(4 - (1.75 * intensity), covariance[0, 0], 1e-15);
        Assert.Equal(1 - intensity, covariance[0, 1], 1e-15);
    }

    [Theory]
    [InlineData("pca", null)]
    [InlineData("pca", 30.0)]
    [InlineData("ledoit-wolf", null)]
    [InlineData("ledoit-wolf", 30.0)]
    public void AwkwardSeriesStillGiveADefiniteCovarianceOfTheRightSize(string risk, double? halfLife)
    {
        foreach (var section in Prepare(Basic() with { Risk = Choices.Parse<RiskEstimator>("risk", risk), HalfLife = halfLife }).Sections)
        {
            var matrix = Matrix<double>.Build.Dense(section.Count, section.Count, (i, j) => Definitions.CovarianceOf(section, i, j));
            Assert.True(matrix.Evd(Symmetricity.Symmetric).EigenValues[0].Real > 1e-7);
            // Daily moves of 1% from the market and 1% of their own.
            Assert.InRange(Math.Sqrt(matrix[0, 0] / (252 * 2e-4)), 0.75, 1.25);
            Assert.InRange(matrix[0, 1] / Math.Sqrt(matrix[0, 0] * matrix[1, 1]), 0.2, 0.8);
            Assert.Equal(1, Kernels.Dot(section.Beta, section.Benchmark), 1e-7);
        }

        Assert.Contains(_findings.Notices, notice => notice.Contains("equal-weighted", StringComparison.Ordinal));
    }

    [Fact]
    public void ListingsGapsAndDelistingsFollowTheRules()
    {
        var market = Prepare(Basic());
        double? Earned(string asset, int period) => market.Sections[period].PositionOf(market.IndexOf(asset)) is >= 0 and var at ? market.Returns[period][at] : null;
        // Periods are 20 trading days, from day 300.
        Assert.Equal((Price("gone", 349)!.Value / Price("gone", 340)!.Value) - 1, Earned("gone", 2)!.Value, 1e-11);
        Assert.Equal(double.NaN, Earned("gone", 3));
        Assert.Equal((Price("gap", 340)!.Value / Price("gap", 317)!.Value) - 1, Earned("gap", 1)!.Value, 1e-11);
        Assert.Equal([false, false, true], Enumerable.Range(0, 3).Select(period => Earned("late", period) is not null));
    }

    [Theory]
    [InlineData("pca", "momentum")]
    [InlineData("pca", "reversal")]
    [InlineData("ledoit-wolf", "low-volatility")]
    public void LaterPricesAndCapsChangeNothingEarlier(string risk, string signal)
    {
        Market With(Func<string, int, double?> price) => Prepare(Basic(price) with
        {
            Caps = _scratch.Write("caps.csv", Wide((asset, day) => day % 15 == 0 ? price(asset, day) * (asset[0] + day) : null)),
            Risk = Choices.Parse<RiskEstimator>("risk", risk),
            Signal = PriceSignal.Parse("alpha", signal),
        });
        var (real, changed) = (With(Price), With((asset, day) => day <= 380 ? Price(asset, day) : asset == "B" ? null : (1 + (day * asset[0] % 7)) * (Price(asset, day) ?? 5)));
        static string UpTo(Market market, int dates) => MarketCodec.HashOf(market with { Sections = market.Sections[..dates], Returns = market.Returns[..(dates - 1)] });
        Assert.Equal(UpTo(real, 5), UpTo(changed, 5));
        Assert.NotEqual(UpTo(real, 6), UpTo(changed, 6));
        Assert.DoesNotContain(_findings.Notices, notice => notice.Contains("snapshot", StringComparison.Ordinal));
    }

    [Fact]
    public void LongAndWidePricesAreTheSame()
    {
        var rows = from asset in Assets.Reverse() from day in Enumerable.Range(0, Days.Length) where Price(asset, day) is not null select $"{asset},1,{Text.Of(Price(asset, day))},{Text.Of(Days[day])}\n";
        Assert.Equal(MarketCodec.HashOf(Prepare(Basic())), MarketCodec.HashOf(Prepare(Basic() with { Prices = _scratch.Write("long.csv", "Ticker,Close,Adj Close,Date\n" + string.Concat(rows)) })));
    }

    [Fact]
    public void OtherFilesGiveTheUniverseBenchmarkAndAlpha()
    {
        var (first, second, later) = (Text.Of(Start), Text.Of(Days[320]), Text.Of(Days[400]));
        var recipe = Basic() with
        {
            Assets = _scratch.Write("assets.csv", $"asset,sector,market_cap,market_cap_date\nA,X,300,{later}\nB,,100,{later}\nC,Y,50,{later}\n"),
            Membership = _scratch.Write("members.csv", $"asset,from,to\nA,,\nB,{first},\nC,2019-01-01,{second}\nC,{later},\n"),
            Alphas = _scratch.Write("alphas.csv", $"date,A,B\n{first},0.01,-0.02\n{Text.Of(Days[301])},0.03,\n"),
        };
        var market = Prepare(recipe);
        Assert.Equal([3, 2, 2, 2, 2, 3], market.Sections.Take(6).Select(section => section.Count));
        Assert.Equal([[0.01, -0.02, 0], [0.03, -0.02, 0], [0, 0, 0]], market.Sections.Take(3).Select(section => section.Alpha[..3]));
        Assert.Equal(3 * Price("A", 300)!.Value / Price("A", 400)!.Value / (Price("B", 300)!.Value / Price("B", 400)!.Value), market.Sections[0].Benchmark[0] / market.Sections[0].Benchmark[1], 1e-11);
        Assert.Equal(["X", "Unknown", "Y"], market.Sections[0].Sectors.GroupOf.Select(group => market.Sections[0].Sectors.Names[group]));
        Assert.Contains(_findings.Notices, notice => notice.Contains("assets.csv looks ahead", StringComparison.Ordinal));
        Assert.Equal([0.25, 0.75, 0], Prepare(recipe with { Benchmark = _scratch.Write("b.csv", $"date,asset,weight\n2020-02-03,C,100\n{first},A,25\n{first},B,75\n") }).Sections[0].Benchmark[..3]);
    }

    [Theory]
    [InlineData("Close,Adjusted", null)]
    [InlineData("close,closeadj", null)]
    [InlineData("Volume,Close", "read from 'Close'")]
    [InlineData("adj_px,Price", "read from 'Price'")]
    public void PricesThatMayBeUnadjustedGetANotice(string columns, string? notice)
    {
        var rows = from asset in Assets from day in Enumerable.Range(0, Days.Length) select $"{Text.Of(Days[day])},{asset},1,{Text.Of(Price(asset, day))}\n";
        Assert.Equal(MarketCodec.HashOf(Prepare(Basic())), MarketCodec.HashOf(Prepare(Basic() with { Prices = _scratch.Write("long.csv", $"date,ticker,{columns}\n{string.Concat(rows)}") })));
        Assert.Equal(notice is not null, _findings.Notices.Any(each => each.Contains(notice ?? "read from", StringComparison.Ordinal)));
    }

    [Fact]
    public void CutRowsAndEndlessMembershipGetNotices()
    {
        var prices = Wide(Price);
        Prepare(Basic() with { Prices = _scratch.Write("cut.csv", prices[..^40]), Membership = _scratch.Write("members.csv", "asset,from,left_on\nA,,\nB,,2020-01-06\ngap,,\n") });
        Assert.All(["may be cut short", "no 'to' column"], part => Assert.Contains(_findings.Notices, notice => notice.Contains(part, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("Date,Open,High,Low,Close\n2020-01-06,1,2,1,2\n", "one stock's prices")]
    [InlineData("date,A\n2020-01-06,1\n2020-01-07,-2\n", "line 3: 'A' has -2 on 2020-01-07, and a price must be above 0")]
    [InlineData("date,A\n2020-01-06,1\n2020-01-06,2\n", "line 3: 2020-01-06 is already on line 2")]
    [InlineData("date,ticker,px\n2020-01-06,A,1\n", "no column 'adjusted_price'")]
    [InlineData("date,A\n2021-03-01,1\n2021-03-02,1\n2021-03-03,1\n2021-03-04,1\n", "risk needs some history before --start")]
    public void BadPricesAreRefused(string prices, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Prepare(Basic() with { Prices = _scratch.Write("bad.csv", prices) })).Message, StringComparison.Ordinal);

    [Fact]
    public void APanelGivesOnlyWhatWasKnownAndNotForEver()
    {
        var yearly = _scratch.Write("yearly.csv", "date,asset,locked\n2020-06-29,A,no\n2020-06-30,A,TRUE\n2021-06-30,A,false\n");
        var daily = _scratch.Write("daily.csv", Wide((asset, day) => asset == "B" && day > 305 ? null : day));
        var market = Prepare(Basic() with { Columns = [("day", daily), ("locked", yearly)] });
        foreach (var (date, section) in market.Sections.Index())
        {
            double Cell(string column, string asset) => market.Source!.Columns[column].Value.ByDate[date].Numbers![section.PositionOf(market.IndexOf(asset))];
            var today = Array.FindLastIndex(Days, day => day <= section.Date);
            Assert.Equal(today, Cell("day", "A"));
            Assert.Equal(section.Date > Days[305].AddDays(35) ? double.NaN : Math.Min(today, 305), Cell("day", "B"));
            Assert.Equal(section.Date < new DateOnly(2021, 6, 30) ? 1 : 0, Cell("locked", "A"));
        }

        Assert.Contains(_findings.Notices, notice => notice.Contains("of day will be empty", StringComparison.Ordinal));
    }

    [Fact]
    public void FurtherColumnsOfAssetsReachTheDataSet()
    {
        var assets = _scratch.Write("assets.csv", "asset,region,carbon,beta\nA,010,1.5,9\nB,10,,9\n");
        DataSetWriter.Write(Prepare(Basic() with { Assets = assets }), ["one", "two"], _scratch["data"], overwrite: false);
        var rows = Commands.Rows(_scratch["data/universe.csv"]).Take(3);
        Assert.Equal([("A", "010", "1.5"), ("B", "10", ""), ("C", "", "")], rows.Select(row => (row["asset"], row["region"], row["carbon"])));
        Assert.All(["'beta' is left out", "looks ahead"], part => Assert.Contains(_findings.Notices, notice => notice.Contains(part, StringComparison.Ordinal)));
    }

    private static double? Price(string asset, int day) => asset switch
    {
        "flat" => 10,
        "twin" => Price("F", day),
        _ when (asset, day) is ("gone", >= 350) or ("late", < 270) or ("gap", >= 318 and <= 325) => null,
        _ => Math.Round(100 * Math.Exp(Enumerable.Range(0, day).Sum(t => 0.01 * (Draw("market", t) + Draw(asset, t)))), 6),
    };

    private static double Draw(string name, int day) => new SeededRandom(1, RandomPurpose.GeneratedMarket, day, SeededRandom.KeyOf(name)).NextNormal();

    private static string Wide(Func<string, int, double?> value) =>
        $"date,{string.Join(',', Assets)}\n" + string.Concat(Days.Select((date, day) => $"{date.ToString("O", CultureInfo.InvariantCulture)},{string.Join(',', Assets.Select(asset => Text.Of(value(asset, day))))}\n"));

    private Recipe Basic(Func<string, int, double?>? price = null) => new() { Prices = _scratch.Write("prices.csv", Wide(price ?? Price)), Start = Start, Factors = 2 };

    private Market Prepare(Recipe recipe) => Preparer.Prepare(recipe, ReadingOptions.Default, _findings);
}
