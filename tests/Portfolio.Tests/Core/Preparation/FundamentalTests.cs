using MathNet.Numerics.Statistics;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation;
using Portfolio.Core.Preparation.PriceSignals;
using Portfolio.Tests.Core.Optimisation;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.FactorWorld;

namespace Portfolio.Tests.Core.Preparation;

public sealed class FundamentalTests
{
    private static readonly string[] Styles = ["size", "momentum", "volatility", "market_sensitivity", "cheapness_factor"];

    [Fact]
    public void KnownFactorsAreRecovered()
    {
        using var world = new FactorWorld(assets: 300, days: 640);
        var market = world.Book.Prepare(world.Recipe() with { Start = world.Book.Days[600], HalfLife = double.PositiveInfinity });
        var section = market.Sections[0];

        // 504 returns measure a volatility to 3%.
        Assert.InRange(Math.Sqrt(Covariance(market, 0, "cheapness_factor", "cheapness_factor")) / ValueRisk, 0.9, 1.15);
        Assert.InRange(Math.Sqrt(Covariance(market, 0, "sector_S0", "sector_S1")) / MarketRisk, 0.9, 1.1);
        var apart = Covariance(market, 0, "sector_S2", "sector_S2") + Covariance(market, 0, "sector_S3", "sector_S3")
            - (2 * Covariance(market, 0, "sector_S2", "sector_S3"));
        Assert.InRange(Math.Sqrt(apart / 2) / SectorRisk, 0.9, 1.15);
        Assert.All(["size", "momentum"], idle => Assert.InRange(Math.Sqrt(Covariance(market, 0, idle, idle)), 0, 0.025));

        double[] specific = [.. section.Risk.Split.Diagonal.Take(300).Select(Math.Sqrt)];
        double[] truth = [.. Enumerable.Range(0, 300).Select(SpecificRisk)];
        Assert.InRange(specific.Mean() / truth.Mean(), 0.95, 1.05);
        Assert.InRange(Correlation.Pearson(specific, truth), 0.95, 1);
        Assert.InRange(Correlation.Pearson(Exposures(market, 0, "volatility"), truth), 0.85, 1);
    }

    [Fact]
    public void AStyleHasAStandardDeviationOfOneAndNoneInTheBenchmark()
    {
        using var world = new FactorWorld();
        var market = world.Book.Prepare(world.Recipe());
        foreach (var (date, style) in Enumerable.Range(0, market.Sections.Length).SelectMany(_ => Styles, (date, style) => (date, style)))
        {
            var exposures = Exposures(market, date, style);
            Assert.Equal(1, Sample.StandardDeviation(exposures), 1e-5);
            Assert.Equal(0, exposures.Zip(market.Sections[date].Benchmark, (exposure, weight) => exposure * weight).Sum(), 1e-5);
        }
    }

    [Theory]
    [InlineData(300)]
    [InlineData(320)]
    [InlineData(333)]
    public void NoLaterPriceChangesADate(int lastKept)
    {
        using var world = new FactorWorld(assets: 40);
        var before = Known();
        foreach (var (number, prices) in world.Book.Prices.Values.Index())
        {
            foreach (var day in world.Book.Days[(lastKept + 1)..])
            {
                prices[day] *= Math.Exp(0.1 * PriceBook.Draw($"later {number}", day));
                if (number % 9 == 0)
                {
                    prices.Remove(day);
                }
            }
        }

        Assert.NotEmpty(before);
        Assert.Equal(before, Known());

        List<double> Known()
        {
            var signals = Enum.GetValues<SignalKind>().Select(kind => ($"by_{kind}", new PriceSignal(kind, 6, 0)));
            var market = world.Book.Prepare(world.Recipe() with { Signals = [.. signals] });
            return [.. market.Sections.Index().Where(each => each.Item.Date <= world.Book.Days[lastKept])
                .SelectMany(each => All(market, each.Index))];
        }
    }

    [Fact]
    public void AwkwardAssetsAndFactorsGetSensibleNumbers()
    {
        using var world = new FactorWorld();
        var (prices, days) = (world.Book.Prices, world.Book.Days);
        // A new listing that is alone in its sector, a sector that empties, a halt, a stale series and a wrong price.
        (world.Sectors["T001"], world.Sectors["T002"]) = ("New", "Gone");
        Array.ForEach(days[..316], day => prices["T001"].Remove(day));
        Array.ForEach(days[100..], day => prices["T002"].Remove(day));
        Array.ForEach(days[250..330], day => prices["T003"].Remove(day));
        Array.ForEach(days, day => prices["T004"][day] = 10);
        prices["T005"][days[280]] *= 100;
        var recipe = world.Recipe(
            ("twin", asset => Text.Of((2 * Value(asset)) + (1e-4 * (asset % 3)))), ("same", _ => "1"),
                ("copy", asset => world.Sectors[IdOf(asset)]));
        var market = world.Book.Prepare(recipe with { TeamFactors = ["cheapness", "twin", "same", "copy"], MinHistory = 2 });

        Assert.True(market.Sections[1].PositionOf(1) >= 0);
        world.Book.AssertNamed("same_factor", "no asset is exposed");
        foreach (var (date, section) in market.Sections.Index())
        {
            Assert.All(All(market, date), number => Assert.True(double.IsFinite(number)));
            Assert.All(Styles.Append("twin_factor"), style => Assert.InRange(Math.Sqrt(Covariance(market, date, style, style)), 0, 0.2));
            Assert.All(["sector_New", "sector_Gone"], thin => Assert.InRange(Math.Sqrt(Covariance(market, date, thin, thin)), 0.12, 0.4));
            var sound = Enumerable.Range(0, section.Count).Where(position => section.Assets[position] is not (4 or 5));
            Assert.All(sound, position => Assert.InRange(Math.Sqrt(section.Risk.VarianceOf(position)), 0.2, 0.55));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(6)]
    public void WithPricesAloneItSaysWhatItLeftOut(int assets)
    {
        using var book = new PriceBook(assets: PriceBook.Assets[..assets]);
        var market = book.Prepare(book.Recipe() with { Risk = RiskEstimator.Fundamental });
        Assert.Equal(["market", "momentum", "volatility", "market_sensitivity", "residual_pc1", "residual_pc2"],
            market.Source!.Estimated!.Names);
        book.AssertNamed("leaves out sectors");
        book.AssertNamed("leaves out size");
        book.AssertNamed("too few");
        // Daily moves of 1% from the market and 1% of their own.
        Assert.All(market.Sections, section => Assert.InRange(Math.Sqrt(Definitions.CovarianceOf(section, 0, 0) / (252 * 2e-4)), 0.7, 1.4));
    }

    // Each week has its own random exposures, so a factor's return is found only if they are renewed on time.
    [Fact]
    public void ADatedFactorIsUsedFromTheDayAfterItsDate()
    {
        using var world = new FactorWorld(assets: 150);
        var (book, ids) = (world.Book, world.Book.Prices.Keys.ToList());
        double Exposure(string id, int day) => PriceBook.Draw($"flow {id}", book.Days[day / 5 * 5]);
        foreach (var id in ids)
        {
            var growth = 1.0;
            for (var day = 1; day < book.Days.Length; day++)
            {
                book.Prices[id][book.Days[day]] *= growth *=
                    1 + (0.15 / Math.Sqrt(252) * Exposure(id, day - 1) * PriceBook.Draw("flow", book.Days[day]));
            }
        }

        var rows = Enumerable.Range(0, book.Days.Length / 5)
            .Select(week => ids.Select(id => Text.Of(Exposure(id, 5 * week))).Prepend(book.Day(5 * week)));
        var panel = book.Write("flow.csv", [["date", .. ids], .. rows]);
        var market = book.Prepare(world.Recipe()
            with
        { Columns = [("flow", panel)], TeamFactors = ["flow"], HalfLife = double.PositiveInfinity });
        Assert.InRange(Math.Sqrt(Covariance(market, 0, "flow_factor", "flow_factor")), 0.135, 0.17);
    }

    [Fact]
    public void InputsThatStartWithTheFirstRebalanceStillGiveEachFactorAHistory()
    {
        using var world = new FactorWorld();
        var (book, ids) = (world.Book, world.Book.Prices.Keys.ToList());
        var values = book.Write("values.csv", [["date", .. ids], [book.Day(300), .. ids.Select((_, asset) => Text.Of(Value(asset)))]]);
        var members = book.Write("members.csv", [["asset", "from", "to"], .. ids.Select(id => new[] { id, book.Day(300), "" })]);
        var late = book.Prepare(world.Recipe() with { Columns = [("cheapness", values)], Membership = members });
        Assert.Equal(All(book.Prepare(world.Recipe()), 0), All(late, 0));
    }

    [Fact]
    public void OneWrongPriceLeavesTheOthersSensitivities()
    {
        using var world = new FactorWorld();
        var clean = Exposures(world.Book.Prepare(world.Recipe()), 0, "market_sensitivity");
        world.Book.Prices[IdOf(0)][world.Book.Days[290]] *= 100;
        var spoilt = Exposures(world.Book.Prepare(world.Recipe()), 0, "market_sensitivity");
        Assert.InRange(Correlation.Pearson(clean[1..], spoilt[1..]), 0.99, 1);
    }

    [Fact]
    public void NoFactorSharesAColumnsName()
    {
        using var world = new FactorWorld(assets: 24);
        var recipe = world.Recipe(("Size", asset => $"{asset}"), ("rating", asset => asset % 2 == 0 ? "A+" : "A-"),
            ("code", asset => $"{10 + (asset % 3)}"));
        var market = world.Book.Prepare(recipe with { TeamFactors = ["rating", "code:groups", "code", "sector"], Factors = 0 });
        Assert.Equal(["rating_A+", "rating_A-", "code_10", "code_11", "code_12", "code_factor"], market.Source!.Estimated!.Names.Skip(8));
        Assert.Equal(["cheapness", "rating", "code"], market.Source.Columns.Keys);
        world.Book.AssertNamed("'Size' is left out", "a factor has that name");
        world.Book.AssertNamed("--factor code:groups");

        Assert.Contains("my_Momentum",
            world.Book.Refusal(recipe with { Signals = [("Momentum", new(SignalKind.Momentum))] }), StringComparison.Ordinal);
        Assert.Contains("has a factor 'Size'", world.Book.Refusal(recipe with { TeamFactors = ["Size"] }), StringComparison.Ordinal);
        Assert.Contains("Did you mean 'rating'", world.Book.Refusal(recipe with { TeamFactors = ["ratign"] }), StringComparison.Ordinal);
    }

    private static IEnumerable<double> All(Market market, int date)
    {
        var (section, (exposures, covariance)) = (market.Sections[date], market.Source!.Estimated!.ByDate![date]);
        var signals = market.Source.Columns.Where(column => column.Key.StartsWith("by_", StringComparison.Ordinal));
        return
        [
            .. exposures.All, .. covariance.All, .. section.Risk.Split.Diagonal, .. section.Beta, .. section.Alpha,
            .. signals.SelectMany(column => column.Value.Value.ByDate[date].Numbers!),
        ];
    }
}
