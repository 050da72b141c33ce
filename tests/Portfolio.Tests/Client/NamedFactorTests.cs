using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>A fundamental model from its files, with nothing of the product's own arithmetic.</summary>
public sealed class NamedFactorTests : IDisposable
{
    private readonly FactorWorld _world = new();

    public void Dispose() => _world.Dispose();

    [Fact]
    public async Task LimitsHoldUnderTheWrittenExposuresAndCovariance()
    {
        var (recipe, scratch) = (_world.Recipe(), _world.Book.Scratch);
        string[] prepare =
        [
            "prepare", "--prices", recipe.Prices, "--assets", recipe.Assets!, "--caps", recipe.Caps!, "--start", _world.Book.Day(300),
            "--factor", "cheapness", "--signal", "fast=momentum:6", "--out", scratch["data"],
        ];
        (await Run(prepare)).FailedWith(2, "needs --risk fundamental");
        (await Run([.. prepare, "--risk", "fundamental", "--scores", "Fast=x.csv"])).FailedWith(2, "given twice");
        (await Run([.. prepare, "--risk", "fundamental"])).Succeeded();
        var study = scratch.Write("study.yaml", """
            data: data
            settings: {alpha: fast, min_names: 15, max_names: 30, min_tracking_error: off, max_tracking_error: 0.04, min_active_share: off,
                       max_active.momentum: 0.2, min_active.cheapness_factor: 0.1}
            """);
        (await Run("run", study, "--weights", "--attribution", "--state", scratch["state"], "--out", scratch["out"])).Succeeded();

        var (universe, exposures, covariances, weights) =
            (ByDate("data/universe"), ByDate("data/exposures"), ByDate("data/factor_covariance"), ByDate("out/weights"));
        var momenta = Rows(scratch["out/periods.csv"]).ConvertAll(period =>
        {
            var date = period["date"];
            var held = weights[date].ToDictionary(row => row["asset"], row => row.Number("weight"));
            var active = universe[date]
                .ToDictionary(row => row["asset"], row => held.GetValueOrDefault(row["asset"]) - row.Number("benchmark_weight"));
            double Active(string factor) => exposures[date].Sum(row => active[row["asset"]] * row.Number(factor));
            var variance = exposures[date].Sum(row => Math.Pow(active[row["asset"]], 2) * row.Number("specific_variance"))
                + covariances[date].Sum(row =>
                    (row["row"] == row["column"] ? 1 : 2) * Active(row["row"]) * row.Number("value") * Active(row["column"]));
            Assert.Equal("optimal", period["status"]);
            Assert.Equal(Math.Sqrt(variance), period.Number("tracking_error"), 1e-9);
            Assert.InRange(Math.Sqrt(variance), 0, 0.04 + 1e-7);
            Assert.InRange(Active("cheapness_factor"), 0.1 - 1e-7, 3);
            return Active("momentum");
        });
        Assert.Equal(0.2, momenta.Max(), 1e-7);
        Assert.Contains(Rows(scratch["out/attribution.csv"]), row => row["name"] == "market_sensitivity");

        ILookup<string, Dictionary<string, string>> ByDate(string table) => Rows(scratch[$"{table}.csv"]).ToLookup(row => row["date"]);
    }

    [Fact]
    public async Task ALimitOnARatingIsOnThatOneAlone()
    {
        var scratch = _world.Book.Scratch;
        (await RunWithRatings("rating", "min_active.rating_A+=0.3")).Succeeded();
        var ratings = Rows(scratch["assets.csv"]).ToDictionary(row => row["asset"], row => row["rating"]);
        var held = Rows(scratch["rating-out/weights.csv"]).GroupBy(row => row["date"]).First();
        var benchmark = Rows(scratch["rating/universe.csv"]).Where(row => row["date"] == held.Key);
        Assert.Equal(0.3, OfTheBest(held, "weight") - OfTheBest(benchmark, "benchmark_weight"), 1e-7);
        (await RunWithRatings("rating", "min_active.Rating A+=0.3")).FailedWith(2, "rating_A");

        double OfTheBest(IEnumerable<Dictionary<string, string>> rows, string column) =>
            rows.Where(row => ratings[row["asset"]] == "A+").Sum(row => row.Number(column));
    }

    [Fact]
    public async Task AFactorAsAlphaIsWarnedOf()
    {
        var said = (await RunWithRatings("rating", "alpha=momentum")).Succeeded().Messages;
        Assert.Contains("alpha is the risk factor 'momentum'", said, StringComparison.Ordinal);
        Assert.Contains("today's survivors", said, StringComparison.Ordinal);
    }

    // Sectors and ratings each add up to the market, and the factors are taken in the order of their names.
    [Fact]
    public async Task AttributionDoesNotDependOnAColumnsName()
    {
        var (first, last) = (await Parts("grade"), await Parts("tier"));
        Assert.All(first, part => Assert.Equal(part.Value, last[part.Key.Replace("grade", "tier", StringComparison.Ordinal)], 1e-7));

        async Task<Dictionary<string, double>> Parts(string column)
        {
            (await RunWithRatings(column, "lambda=5")).Succeeded();
            return Rows(_world.Book.Scratch[$"{column}-out/attribution.csv"]).Where(row => row["kind"] == "factor")
                .GroupBy(row => row["name"]).ToDictionary(rows => rows.Key, rows => rows.Sum(row => row.Number("value")));
        }
    }

    private async Task<Outcome> RunWithRatings(string column, string setting)
    {
        string[] ratings = ["A", "A+", "A-"];
        var (recipe, scratch) = (_world.Recipe((column, asset => ratings[asset % 3])), _world.Book.Scratch);
        (await Run(
            "prepare", "--prices", recipe.Prices, "--assets", recipe.Assets!, "--start", _world.Book.Day(380), "--risk", "fundamental",
            "--factor", column, "--out", scratch[column], "--overwrite")).Succeeded();
        var study = scratch.Write("study.yaml", $"data: {column}\nsettings: {{{StudyBench.Limits}, max_sector_active: off}}");
        return await Run(
            "run", study, "--set", setting, "--weights", "--attribution", "--state", scratch["state"], "--out", scratch[$"{column}-out"]);
    }
}
