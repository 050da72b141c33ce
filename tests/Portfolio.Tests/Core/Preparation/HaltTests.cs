using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

/// <summary>Rebalances fall on days 60, 80 and so on to 220.</summary>
public sealed class HaltTests : IDisposable
{
    private const string Loose = "min_names=off min_active_share=off min_tracking_error=off max_tracking_error=off max_active_weight=off";

    private readonly PriceBook _book = new();

    public void Dispose() => _book.Dispose();

    [Theory]
    [InlineData(85, 170)]
    [InlineData(99, 102)]
    [InlineData(100, 101)]
    public void AHolderBearsTheMoveAcrossAHalt(int first, int resumed)
    {
        _book.Spoil(first..resumed, _ => null);
        _book.Spoil(resumed.., price => 0.4 * price);
        var market = _book.Prepare();
        Assert.Equal(Ratio(220, 60), PriceBook.Growth(market, "ODD"), 1e-10);
        Assert.Equal(
            _book.Days.Index().Where(day => day.Index % 20 == 0 && day.Index >= first && day.Index < resumed).Select(day => day.Item),
            HaltedDates(market));
    }

    [Theory]
    [InlineData("")]
    [InlineData("method=published iterations=20 max_names=6")]
    [InlineData("max_weight=0.01")]
    [InlineData("max_weight=0.01 on_infeasible=hold")]
    [InlineData("max_invested=0.9 min_invested=0.9 max_weight=0.01 on_infeasible=hold")]
    public void NobodyTradesInAHalt(string settings)
    {
        _book.Spoil(85..170, _ => null);
        var market = _book.Prepare(_book.Recipe() with { Alphas = _book.Wide("alphas.csv", (asset, _) => asset == "ODD" ? "-0.05" : "0") });
        var (odd, before) = (market.IndexOf("ODD"), Holdings.Of(market, PriceBook.Assets.ToDictionary(asset => asset, _ => 1 / 6.0)));
        var backtest = new Backtest(market, Settings(market, settings), 1, before);
        var chosen = backtest.Step(new(3, backtest.Drift(before, 2)), new Rebalancer()).Portfolio!;
        var drifted = backtest.Drift(before, 2);
        Assert.Equal(drifted.Weights[Array.IndexOf(drifted.Assets, odd)], chosen.Weights[Array.IndexOf(chosen.Assets, odd)], 1e-12);
        var fromCash = backtest.Solve(backtest.ProblemOf(new(3, Holdings.Cash)), new Rebalancer());
        Assert.Equal(0, fromCash.Portfolio!.WeightOf(market.Sections[3].PositionOf(odd)));
    }

    [Fact]
    public void HaltedHoldingsPastTheBudgetEndTheBacktestWithTheReason()
    {
        _book.Spoil(85..170, _ => null);
        var market = _book.Prepare();
        var backtest = new Backtest(market, Settings(market, "min_invested=0.2 max_invested=0.2"), 1, Holdings.Cash);
        var held = Holdings.Of(market, new Dictionary<string, double> { ["ODD"] = 0.5 });
        Assert.Contains("1 asset halted",
            Assert.Throws<BacktestEndedException>(() => backtest.Step(new(3, backtest.Drift(held, 2)), new Rebalancer())).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void WhetherAndHowAStockComesBackChangesNothingBeforeItDoes()
    {
        string UpToTheHaltsEnd()
        {
            var market = _book.Prepare();
            return MarketCodec.HashOf(market with { Sections = market.Sections[..6], Returns = market.Returns[..5] });
        }

        _book.Spoil(85..170, _ => null);
        var resumed = UpToTheHaltsEnd();
        foreach (var change in new Func<double, double?>[] { price => 0.4 * price, _ => 0, _ => null })
        {
            _book.Spoil(170.., change);
            Assert.Equal(resumed, UpToTheHaltsEnd());
        }
    }

    [Theory]
    [InlineData(90, 90)]
    [InlineData(100, 100)]
    [InlineData(90, 150)]
    public void APriceOfZeroThatStaysLosesAll(int lastPriced, int firstZero)
    {
        _book.Spoil(lastPriced..firstZero, _ => null);
        _book.Spoil(firstZero.., _ => 0);
        var market = _book.Prepare();
        Assert.Equal(0, PriceBook.Growth(market, "ODD"));
        Assert.True(market.Sections[5].PositionOf(market.IndexOf("ODD")) < 0);
        _book.AssertNamed("'ODD' is worth 0", _book.Day(firstZero));
    }

    [Fact]
    public void APriceOfZeroThatDoesNotStayIsRefused()
    {
        _book.Spoil(90..91, _ => 0);
        Assert.Contains($"'ODD' has 0 on {_book.Day(90)}", _book.Refusal(_book.Recipe()), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(90)]
    [InlineData(99)]
    [InlineData(101)]
    public void ADelistingReturnIsEarnedOnceWhenThePricesEnd(int gone)
    {
        _book.Spoil(gone.., _ => null);
        _book.Prices["AAA"].Remove(_book.Days[^1]);
        var market = _book.Prepare(_book.Recipe() with { DelistingReturn = -0.3 });
        Assert.Equal(0.7 * Ratio(gone - 1, 60), PriceBook.Growth(market, "ODD"), 1e-10);
        Assert.Empty(HaltedDates(market));
    }

    [Fact]
    public void AStockStaysFrozenOnlySoLongAndTheMoveThatIsMissedIsNamed()
    {
        _book.Spoil(85..200, _ => null);
        var market = _book.Prepare(_book.Recipe() with { LongestHalt = new Interval(0, 2) });
        Assert.Equal([_book.Days[100], _book.Days[120]], HaltedDates(market));
        _book.AssertNamed("'ODD'", $"sold at that price on {_book.Day(140)}", "nobody earns");
    }

    [Theory]
    [InlineData(86, 0)]
    [InlineData(110, 4)]
    public void LeavingTheIndexFreesAHolderOnlyIfThePricesStopWithIt(int left, int halts)
    {
        _book.Spoil(85..170, _ => null);
        var members = _book.Write("m.csv",
            [["asset", "from", "to"], .. PriceBook.Assets.Select(asset => new[] { asset, "", asset == "ODD" ? _book.Day(left) : "" })]);
        var market = _book.Prepare(_book.Recipe() with { Membership = members });
        Assert.Equal(halts, HaltedDates(market).Count());
        Assert.Equal(0.2, market.Sections[3].Benchmark[0], 1e-12);
    }

    [Theory]
    [InlineData(3, 1, false)]
    [InlineData(3, 2, false)]
    [InlineData(3, 3, true)]
    [InlineData(2, 1, true)]
    public void OnlyAShortGapInManyAssetsIsAHoliday(int assets, int days, bool isHalt)
    {
        foreach (var asset in PriceBook.Assets[..assets])
        {
            Array.ForEach(_book.Days[(101 - days)..101], day => _book.Prices[asset].Remove(day));
        }

        Assert.Equal(isHalt, HaltedDates(_book.Prepare()).Any());
    }

    [Fact]
    public void ATotalLossThatComesAfterTheSaleIsNamed()
    {
        _book.Spoil(85..200, _ => null);
        _book.Spoil(200.., _ => 0);
        _book.Prepare(_book.Recipe() with { LongestHalt = new Interval(0, 2) });
        _book.AssertNamed("'ODD'", "nobody earns its return of -100.0%", _book.Day(200));
    }

    private static IEnumerable<DateOnly> HaltedDates(Market market) =>
        market.Sections.Where(section => section.Halts?.Contains(1) == true).Select(section => section.Date);

    private static StrategySettings Settings(Market market, string text) => new StrategySettings()
        .Apply(new SettingValues(
            $"{Loose} max_beta_active=off {text}".Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=')).Select(pair => KeyValuePair.Create(pair[0], pair[1]))))
        .SupportedBy(market.Columns) with
    { PeriodsPerYear = 13 };

    private double Ratio(int day, int start) => _book.Prices["ODD"][_book.Days[day]] / _book.Prices["ODD"][_book.Days[start]];
}
