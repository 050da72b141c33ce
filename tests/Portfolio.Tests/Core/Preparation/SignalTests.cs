using MathNet.Numerics.Statistics;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;
using Portfolio.Core.Preparation.PriceSignals;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Preparation;

public sealed class SignalTests : IDisposable
{
    private readonly FactorWorld _world = new(assets: 40);

    private PriceBook Book => _world.Book;

    public void Dispose() => _world.Dispose();

    [Theory]
    [InlineData("momentum", "momentum:12:1")]
    [InlineData("momentum", "momentum:12")]
    [InlineData("reversal", "reversal:1:0")]
    [InlineData("low-volatility", "low-volatility")]
    [InlineData("residual-momentum:6", "residual_momentum:6:1")]
    public void ASignalIsScaledAsAlphaIs(string alpha, string signal)
    {
        var market = Book.Prepare(With(signal) with { Signal = PriceSignal.Parse("alpha", alpha) });
        Assert.All(market.Sections.Index(), date => Assert.Equal(date.Item.Alpha[..40], Column(market, date.Index)));
    }

    // The first date is 2022-02-28, and these are the market's dates nearest to so many months before.
    [Theory]
    [InlineData("momentum:6:2", "2021-08-27", "2021-12-28", 1)]
    [InlineData("momentum:1", "2022-01-28", "2022-02-28", 1)]
    [InlineData("reversal:3", "2021-11-29", "2022-02-28", -1)]
    public void MonthsAndSkipChooseThePrices(string signal, string from, string to, int sign)
    {
        double[] growths = [.. Book.Prices.Values
            .Select(prices => sign * Math.Log(prices[DateOnly.ParseExact(to, "O")] / prices[DateOnly.ParseExact(from, "O")]))];
        Assert.Equal(1, Correlation.Pearson(ZScores(signal), growths), 1e-9);
    }

    [Fact]
    public void LowVolatilityMayHaveMonthsOfItsOwn()
    {
        var days = Book.Days.Where(day => day >= new DateOnly(2021, 11, 29) && day <= new DateOnly(2022, 1, 28)).ToList();
        var calm = Book.Prices.Values
            .Select(prices => -days.Zip(days.Skip(1), (from, to) => prices[to] / prices[from]).StandardDeviation());
        Assert.Equal(1, Correlation.Pearson(ZScores("low-volatility:3:1"), calm), 1e-9);
    }

    [Fact]
    public void ResidualMomentumIgnoresASectorsRiseButNotAStocks()
    {
        foreach (var (asset, prices) in Book.Prices.Values.Index())
        {
            var rise = (asset % 4 == 0 ? 0.003 : 0) + (asset == 1 ? 0.003 : 0);
            foreach (var (t, day) in Book.Days.Index())
            {
                prices[day] *= Math.Exp(rise * t);
            }
        }

        double InTheSector(double[] scores) => scores.Where((_, asset) => asset % 4 == 0).Average();
        var (plain, residual) = (ZScores("momentum"), ZScores("residual-momentum"));
        Assert.InRange(InTheSector(plain), 1, 3);
        Assert.InRange(InTheSector(residual), -0.6, 0.6);
        Assert.InRange(residual[1], 1.5, 3);
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(-999)]
    [InlineData(1e300)]
    public void WildScoresLeaveTheOthersAloneAndAreNamed(double wild)
    {
        var without = Scored(asset => asset is 7 or 8 ? "" : Text.Of(FactorWorld.Value(asset)));
        Assert.DoesNotContain(Book.Findings.Flaws, flaw => flaw.Kind == "wild score");
        var with = Scored(asset => Text.Of(asset is 7 or 8 ? wild : FactorWorld.Value(asset)));
        Assert.All(Enumerable.Range(0, 40).Except([7, 8]), asset => Assert.Equal(without[asset], with[asset]));
        Assert.Equal(Math.Sign(wild), Math.Sign(with[7]));
        Book.AssertNamed("scores.csv", "'T007'", "far from the others");
    }

    [Fact]
    public void ACodeForMissingIsWildHoweverCommon()
    {
        var (without, with) = (Scored(asset => Cell(asset, "")), Scored(asset => Cell(asset, "-999")));
        Assert.Equal(without[12..], with[12..]);
        Book.AssertNamed("scores -999");

        static string Cell(int asset, string missing) => asset < 12 ? missing : Text.Of(FactorWorld.Value(asset));
    }

    [Fact]
    public void AFewAssetsAreEnoughToShowAWildScore() =>
        Assert.Equal([9], Scores.Of([-2, -1.5, -1, -0.5, 0.5, 1, 1.5, 2, 0.2, 14], areFromAFile: true).Wild);

    [Fact]
    public void ASignalThatNeverVariesIsNamed()
    {
        Scored(_ => "1");
        Book.AssertNamed("'own' is 0 on every date");
    }

    [Fact]
    public void ARareFlagOrALongTailIsNotWild()
    {
        Assert.Empty(Scores.Of([1, .. new double[200]]).Wild);
        Assert.Empty(Scores.Of([1, 1, 1, 1, .. new double[400]]).Wild);
        Assert.Empty(Scores.Of([.. Enumerable.Range(0, 200).Select(step => Math.Exp(step / 10.0))]).Wild);
        Assert.Equal([0], Scores.Of([1e6, 1, 1, 1, .. new double[200]]).Wild);
    }

    [Theory]
    [InlineData("momentum:0", "MONTHS must be")]
    [InlineData("momentum:6:6", "skips all")]
    [InlineData("momentum:6:1:1", "SKIP must be")]
    [InlineData("momentun", "Did you mean 'momentum'")]
    public void ABadSignalIsRefused(string text, string cause) =>
        Assert.Contains(cause,
            Assert.Throws<InputException>(() => PriceSignal.Parse("--signal x", text)).Message, StringComparison.Ordinal);

    [Fact]
    public void ASignalThatIsLongerThanThePricesIsNamed()
    {
        Book.Prepare(With("momentum:15"));
        Book.AssertNamed("own looks back 15 months", "first 1 date");
    }

    [Theory]
    [InlineData(20, true)]
    [InlineData(-20, false)]
    public void AColumnThatKnowsTheNextReturnsIsNamed(int daysAhead, bool isNamed)
    {
        var rows = Enumerable.Range(280, 120).Select(day => Book.Prices.Values
            .Select(prices => Text.Of(prices[Book.Days[day + daysAhead]] / prices[Book.Days[day]])).Prepend(Book.Day(day)));
        var path = Book.Write("scores.csv", [["date", .. Book.Prices.Keys], .. rows]);
        Book.Prepare(With("momentum") with { Columns = [("raw", path)], Scores = [("scaled", path)] });
        var named = Book.Findings.Flaws.Where(flaw => flaw.Kind == "look-ahead").Select(flaw => flaw.Message.Split('\'')[1]);
        Assert.Equal(isNamed ? ["raw", "scaled"] : [], named);
    }

    private static double[] Column(Market market, int date) => market.Source!.Columns["own"].Value.ByDate[date].Numbers![..40];

    private Recipe With(string signal) =>
        _world.Recipe() with { Risk = RiskEstimator.Pca, Factors = 2, Signals = [("own", PriceSignal.Parse("own", signal))] };

    private double[] Scored(Func<int, string> score)
    {
        var path = Book.Write("scores.csv", [["date", .. Book.Prices.Keys], [Book.Day(300), .. Enumerable.Range(0, 40).Select(score)]]);
        return Column(Book.Prepare(With("momentum") with { Signals = [], Scores = [("own", path)] }), 0);
    }

    // On the first date, by undoing 0.05 × z × residual volatility over four weeks.
    private double[] ZScores(string signal)
    {
        var market = Book.Prepare(With(signal));
        var section = market.Sections[0];
        var variance = section.Risk.Variance([.. Enumerable.Range(0, 40)], section.Benchmark);
        return [.. Column(market, 0).Select((alpha, asset) =>
            alpha / 0.05 / Math.Sqrt((section.Risk.VarianceOf(asset) - (section.Beta[asset] * section.Beta[asset] * variance)) / 13))];
    }
}
