using MathNet.Numerics.Statistics;
using Portfolio.Core;
using Portfolio.Core.Analysis;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Client;

/// <summary>Risk that was not forecast, and signals that knew too much, in the tables, the terminal and the page.</summary>
public sealed class ForecastReportTests : ReportBrowser
{
    [Fact]
    public async Task ARiskModelThatPromisesTooLittleIsShownUp()
    {
        using var bench = await StudyBench.Create(periods: 60, skill: "0.05");
        bench.Copy("halved", (table, row) =>
        {
            foreach (var column in table == "exposures" ? row.Keys.Skip(2).ToList() : [])
            {
                row[column] = Text.Of(row.Number(column) / (column == "specific_variance" ? 4 : 2));
            }

            return true;
        });
        var results = await bench.Run("lambda: 1", "sweep: {data: [data, halved]}");
        foreach (var (scenario, configuration) in results["summary"].Zip(results["configurations"]))
        {
            var outcomes = results["periods"].Where(row => row["scenario"] == scenario["scenario"])
                .Select(row => (row.Number("gross_return") - row.Number("benchmark_return")) / row.Number("tracking_error"));
            Assert.Equal(outcomes.StandardDeviation() * Math.Sqrt(13), scenario.Number("risk_ratio"), 1e-12);
            Assert.Equal(scenario["risk_ratio"], configuration["risk_ratio"]);
        }

        var (honest, halved) =
            (Text.Fixed(results["summary"][0].Number("risk_ratio")), Text.Fixed(results["summary"][1].Number("risk_ratio")));
        Assert.Contains($"The mean risk ratio is {honest} on data and {halved} on halved.", results.Outcome.Out, StringComparison.Ordinal);
        await Open(results.Folder);
        Assert.Equal([honest, $"{halved}*"], (await Table("ranking")).Select(row => row["Risk ratio"]).Order());
        Assert.Equal([("data", "0 of 1"), ("halved", "1 of 1")],
            (await Table("risk-by-data")).Select(row => (row["Data set"], row["Significantly off"])));
        Assert.Single(await Texts("#cautions li"), caution => caution.Contains($"a risk ratio of {halved}", StringComparison.Ordinal));
    }

    [Fact]
    public async Task WarningsThatDataSetsShareAreShownOnce()
    {
        using var bench = await StudyBench.Create(periods: 3);
        bench.CopyWith("other", "alpha", row => Text.Of(2 * row.Number("alpha")));
        var shared = string.Concat(Enumerable.Range(1, 8).Select(number => $"note,,,0,Note {number}.\n"));
        bench.Scratch.Write("data/quality.csv", $"kind,asset,date,size,message\n{shared}");
        bench.Scratch.Write("other/quality.csv", $"kind,asset,date,size,message\n{shared}note,,,0,Its own.\n");
        await Open((await bench.Run("lambda: 1", "sweep: {data: [data, other]}")).Folder);
        Assert.Equal(Enumerable.Range(1, 6).Select(number => $"Note {number}."), await Texts("#data-warnings li"));
        Assert.Equal("3 more warnings", await TextOf("#more-data-warnings-title"));
    }

    [Fact]
    public async Task ASignalThatKnowsTheNextReturnsGetsNoGreenPage()
    {
        using var bench = await WithOracle(from: 0);
        var results = await bench.Run("blend.oracle: 0.1", "data: leaky");
        Assert.Contains("The signal 'oracle' may look ahead", results.Outcome.Messages, StringComparison.Ordinal);
        await Open(results.Folder);
        Assert.Equal("amber", await VerdictColour());
        Assert.EndsWith("may look ahead.", await TextOf("#headline"), StringComparison.Ordinal);
        Assert.Contains("trades on 'oracle'", (await Texts("#cautions li"))[0], StringComparison.Ordinal);

        // A loser's signal is named too, and a column that is not used is not.
        var loser = await bench.Run("lambda: 5", "data: leaky\nsweep: {blend.oracle: [off, -1]}");
        Assert.Contains("'oracle' may look ahead", (string)loser.Record["data_warnings"]![0]!, StringComparison.Ordinal);
        Assert.DoesNotContain("look ahead", loser.Outcome.Out, StringComparison.Ordinal);
        Assert.DoesNotContain("look ahead", (await bench.Run("lambda: 5", "data: leaky")).Outcome.Messages, StringComparison.Ordinal);
    }

    [Fact]
    public async Task HeldOutReturnsDoNotDecideTheWarning()
    {
        using var bench = await WithOracle(from: 12);
        var results = await bench.Run("blend.oracle: 0.1", $"data: leaky\nproject: sealed\nhold_out: {StudyBench.Date(12)}");
        Assert.DoesNotContain("look ahead", results.Outcome.Messages + results.Record, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("blend.oracle: 0", "", 0, null)]
    [InlineData("min_active.oracle: 0.01", "", 0, "trades on 'oracle'")]
    [InlineData("max_active.oracle: 0.01", "", 0, null)]
    [InlineData("blend.oracle: 0.1", "hold_out: 2007-12-05", 12, "In the held-out periods, 'oracle' may look ahead")]
    public async Task OnlyWhatIsBetOnIsWarnedOf(string setting, string rest, int from, string? warning)
    {
        using var bench = await WithOracle(from);
        var outcome = (await bench.Run(setting, $"data: leaky\n{rest}")).Outcome;
        var said = outcome.Out + outcome.Messages;
        Assert.Equal(warning is not null, said.Contains(warning ?? "look ahead", StringComparison.Ordinal));
    }

    [Fact]
    public void ALeakOverPartOfALongHistoryIsSeen()
    {
        var dates = Enumerable.Range(0, 130).Select(number => new DateOnly(2007, 1, 3).AddDays(28 * number));
        RankCorrelation[] correlations = [.. dates.Select((date, number) => new RankCorrelation(date, number < 8 ? 0.8 : 0, 100))];
        Assert.EndsWith("0.80 over the 6 periods from 2007-01-03", LookAhead.Evidence(correlations), StringComparison.Ordinal);
    }

    private static async Task<StudyBench> WithOracle(int from)
    {
        var bench = await StudyBench.Create(skill: "0.05");
        var returns = bench.Table("returns").ToDictionary(row => (StudyBench.NumberOf(row) - 1, row["asset"]), row => row["return"]);
        bench.CopyWith("leaky", "oracle", row =>
            StudyBench.NumberOf(row) < from ? row["alpha"] : returns.GetValueOrDefault((StudyBench.NumberOf(row), row["asset"]), "0"));
        return bench;
    }
}
