using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

public sealed class RandomWindowTests
{
    [Fact]
    public async Task EveryConfigurationMeetsTheSameWindowsAndTheyCoverTheJudgedPeriods()
    {
        using var bench = await Create();
        var study = $"data: data\nseeds: 40\nhold_out: {Date(12)}\nsweep: {{first_date: [{Date(0)}, {Date(3)}], lambda: [1, 5]}}";
        var results = await bench.Run("random_window: 5", study);
        var periods = results["periods"].ToLookup(row => row["scenario"], NumberOf);
        var starts = results["summary"].GroupBy(row => row["seed"]).Select(seed =>
        {
            var first = periods[seed.First()["scenario"]].First();
            Assert.All(seed, row => Assert.Equal(Enumerable.Range(first, 6), periods[row["scenario"]]));
            return first;
        });
        Assert.Equal([3, 4, 5, 6], starts.Distinct().Order());
        Assert.Equal(("no_verdict", null), ((string)results.Record["outcome"]!, results.Record["probability_of_overfitting"]));
    }

    [Fact]
    public async Task AWindowBuysFromCashInAPeriodThatIsLeftOutOfItsFigures()
    {
        using var bench = await Create();
        bench.Scratch.Write("held.csv", $"asset,weight\n{bench.Table("universe")[0]["asset"]},1\n");
        var drawn = await bench.Run("random_window: 13", "data: data\nseeds: [3]\nholdings: held.csv");
        var periods = drawn["periods"];
        var first = NumberOf(periods[0]);
        var dated = await bench.Run($"first_date: {Date(first)}, last_date: {Date(first + 14)}");
        Assert.Equal(dated.Without("periods", "scenario"), drawn.Without("periods", "scenario"));
        var expected = periods.Skip(1).Aggregate(1.0, (growth, row) => growth * (1 + row.Number("net_return"))) - 1;
        Assert.Equal(expected, drawn["summary"][0].Number("net_annual_return"), 1e-12);
        Assert.Equal(expected, drawn["configurations"][0].Number("net_annual_return_mean"), 1e-12);

        var strategy = Limits.Split(", ").Select(pair => pair.Split(": "))
            .Aggregate(new Strategy(), (each, pair) => each.With(pair[0], pair[1]));
        var inLibrary = strategy.With("random_window", 13).Backtest(DataSet.Load(bench.Scratch["data"]), seed: 3);
        Assert.Equal(Date(first), Text.Of(inLibrary.Periods[0].Date));
        Assert.Equal(expected, inLibrary.Metrics["net_annual_return"]!.Value, 1e-12);
    }

    [Theory]
    [InlineData("random_window: 24", "", "only 24 judged periods")]
    [InlineData("random_window: 12", "hold_out: 2007-12-05", "only 12 judged periods")]
    [InlineData("lambda: 1", "sweep: {random_window: [5, 6]}", "cannot be swept")]
    public async Task AWindowThatCannotBeDrawnIsRefused(string settings, string rest, string cause)
    {
        using var bench = await Create();
        (await bench.Try(settings, $"data: data\n{rest}")).Outcome.FailedWith(2, "study.yaml, line", "random_window", cause);
    }
}
