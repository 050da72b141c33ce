using Portfolio.Core;
using Portfolio.Core.Storage;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Api;

public sealed class DataSetTests
{
    private static readonly DateOnly First = new(2020, 1, 31);
    private static readonly DateOnly Second = new(2020, 2, 29);

    private static readonly Strategy Loose = StudyBench.Limits.Split(", ").Select(pair => pair.Split(": "))
        .Aggregate(new Strategy(), (strategy, pair) => strategy.With(pair[0], pair[1]));

    [Fact]
    public async Task OneThatIsBuiltInMemoryIsTheSameAsItsFiles()
    {
        using var bench = await StudyBench.Create(periods: 4);
        var exposures = bench.Table("exposures");
        var factors = exposures[0].Keys.Except(["date", "asset", "specific_variance"]).ToList();
        var builder = new DataSetBuilder(factors);
        foreach (var (row, risk) in bench.Table("universe").Zip(exposures).Reverse())
        {
            builder.Add(new Observation(DateOf(row), row["asset"])
            {
                Alpha = row.Number("alpha"),
                BenchmarkWeight = row.Number("benchmark_weight"),
                Sector = row["sector"],
                SizeQuintile = row["size_quintile"],
                Beta = row.Number("beta"),
                Exposures = factors.ConvertAll(risk.Number),
                SpecificVariance = risk.Number("specific_variance"),
            });
        }

        bench.Table("returns").ForEach(row => builder.AddReturn(DateOf(row), row["asset"], row.Number("return")));
        Assert.Equal(MarketCodec.HashOf(DataSet.Load(bench.Scratch["data"]).Market), MarketCodec.HashOf(builder.Build().Market));
    }

    [Fact]
    public void RiskMayBeAFullMatrixOrCorrelatedFactorsAndIdsStayAsTheyAre()
    {
        string[] ids = ["=1+1", "0050"];
        var (full, factored) = (new DataSetBuilder(), new DataSetBuilder("a", "b"));
        double[,] covariance = { { 0.04, 0.01 }, { 0.01, 0.09 } };
        foreach (var (place, id) in ids.Index())
        {
            full.Add(new(First, id) { Alpha = 0 });
            factored.Add(new(First, id) { Alpha = 0, Exposures = [1 - place, place], SpecificVariance = 0 });
        }

        var strategy = new Strategy().With("min_names", "off").With("turnover_penalty", 0);
        DataSet[] both = [full.AddCovariance(First, ids, covariance).Build(), factored.AddFactorCovariance(First, covariance).Build()];
        // The least variance has (0.09 − 0.01) / (0.04 + 0.09 − 2 × 0.01) in the first.
        Assert.All(both, data => Assert.Equal(0.08 / 0.11, strategy.Rebalance(data, First).Weights["=1+1"], 1e-6));
    }

    [Fact]
    public async Task AColumnFromCodeGivesTheResultsOfTheSameColumnInAFile()
    {
        using var bench = await StudyBench.Create(periods: 6);
        var returns = bench.Table("returns").ToDictionary(row => (row["date"], row["asset"]), row => row.Number("return"));
        bench.CopyWith(
            "with", "reversal", row => returns.TryGetValue((row["date"], row["asset"]), out var last) ? Text.Of(-last / 50) : "");
        var data = DataSet.Load(bench.Scratch["data"]);
        var inCode = data.WithColumn("reversal", date => data.ReturnsTo(date).ToDictionary(each => each.Key, each => -each.Value / 50));
        var strategy = Loose.With("alpha", "reversal").With("fill.reversal", 0);
        Assert.Equal(strategy.Backtest(DataSet.Load(bench.Scratch["with"])).Metrics, strategy.Backtest(inCode).Metrics);
        Assert.Throws<InputException>(() => strategy.Backtest(data));

        var (date, halves) = (data.Dates[0], data.WithLabels("half", date => data.AssetsOn(date).ToDictionary(id => id, HalfOf)));
        var weights = Loose.With("max_total.half.odd", 0.3).With("max_sector_active", "off").Rebalance(halves, date).Weights;
        Assert.InRange(weights.Where(each => HalfOf(each.Key) == "odd").Sum(each => each.Value), 0, 0.3 + 1e-7);
        Assert.Equal(1, data.ValuesOn(date, "benchmark_weight").Values.Sum(), 1e-6);

        static string HalfOf(string id) => id[^1] % 2 == 1 ? "odd" : "even";
    }

    [Fact]
    public void MistakesNameTheirCause()
    {
        var data = DataSet.Generate(5, 2);
        static Observation Of(DateOnly date, double? alpha = 0) => new(date, "A") { Alpha = alpha, SpecificVariance = 0.1 };
        (Action Mistake, string Cause)[] cases =
        [
            (() => new DataSetBuilder().Build(), "needs observations"),
            (() => new DataSetBuilder("market").Add(Of(First)), "0 exposures"),
            (() => new DataSetBuilder().Add(Of(First)).Add(Of(Second, null)), "alpha must be given for all"),
            (() => new DataSetBuilder().Add(Of(First, double.NaN)).Build(), "alpha"),
            (() => new DataSetBuilder().Add(Of(First)).Add(Of(First)).Build(), "'A'"),
            (() => new DataSetBuilder().Add(Of(First)).Add(Of(Second)).Build(), "no returns"),
            (() => data.WithColumn("Alpha", data.ReturnsTo), "is taken"),
            (() => data.WithColumn("x", date => data.AssetsOn(date).ToDictionary(id => id, _ => double.PositiveInfinity)), "infinite"),
            (() => data.ValuesOn(data.Dates[0], "sector"), "no column of numbers"),
        ];
        Assert.All(
            cases, each => Assert.Contains(each.Cause, Assert.Throws<InputException>(each.Mistake).Message, StringComparison.Ordinal));
    }

    private static DateOnly DateOf(Dictionary<string, string> row) => DateOnly.ParseExact(row["date"], "yyyy-MM-dd");
}
