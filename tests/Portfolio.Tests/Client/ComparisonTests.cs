using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>Which periods and which configurations a study compares, and by what.</summary>
public sealed class ComparisonTests
{
    private const string Noise = "alpha_noise: 0.5";
    private const string Grid = "seeds: 2\nsweep: {lambda: [0.5, 5], turnover_penalty: [0, 0.01]";

    private static readonly string[] VerdictKeys =
    [
        "best_configuration", "best_net_excess_return", "significant", "p_value", "deflated_sharpe", "probability_of_overfitting",
        "walk_forward", "confidence_set", "judged", "winner", "warnings",
    ];

    [Fact]
    public async Task AHoldOutJudgesAsTheFilesCutThereWhateverComesLater()
    {
        using var bench = await Create();
        bench.Cut("cut", 0, 16);
        bench.Copy("ruined", (table, row) => table != "returns" || NumberOf(row) != 18 || (row["return"] = "-1") is not null);
        var (cut, held) =
            (await bench.Run(Noise, $"data: cut\n{Grid}}}"), await bench.Run(Noise, $"data: data\nhold_out: {Date(16)}\n{Grid}}}"));
        var ruined = await bench.Try(Noise, $"data: ruined\nhold_out: {Date(16)}\n{Grid}}}");
        AssertSameVerdict(cut, held);
        AssertSameVerdict(cut, ruined);
        Assert.Equal(2, (int)ruined.Record["held_out"]!["failed_seeds"]!);

        var seeds = held["summary"].Where(row => row["configuration"] == $"{held.Record["best_configuration"]}")
            .Select(row => row["scenario"]);
        var later = held["periods"].Where(row => NumberOf(row) >= 16).ToLookup(row => row["scenario"]);
        double Annual(string seed, string column) => Math.Exp(13 * later[seed].Average(row => Math.Log(1 + row.Number(column))));
        Assert.Equal(
            seeds.Average(seed => Annual(seed, "net_return") - Annual(seed, "benchmark_return")),
            (double)held.Record["held_out"]!["net_excess_return"]!, 1e-12);
    }

    [Fact]
    public async Task WindowsAreComparedOnWhatTheyShareOrNotAtAll()
    {
        using var bench = await Create();
        var overlapping = await bench.Run("", $"data: data\nsweep: {{last_date: [{Date(14)}, {Date(24)}]}}");
        Assert.Contains("compared on the 14 periods", overlapping.Outcome.Messages, StringComparison.Ordinal);
        Assert.Single(overlapping["configurations"].Select(row => row["net_excess_return_mean"]).Distinct());

        var apart = await bench.Run("", $"data: data\nsweep: {{half: [{{last_date: {Date(12)}}}, {{first_date: {Date(12)}}}]}}");
        Assert.Equal(["", ""], apart["configurations"].Select(row => row["rank"]));
        Assert.Equal((null, false), ((int?)apart.Record["best_configuration"], (bool)apart.Record["significant"]!));
    }

    [Fact]
    public async Task ADataAxisRunsEachSetAsItWouldAloneAndComparesSharedPeriods()
    {
        using var bench = await Create();
        bench.Cut("late", 6, 24);
        bench.Copy("twin", (_, _) => true);
        var all = await bench.Run("", "sweep: {data: [data, late, twin]}");
        var (periods, summary) = (all["periods"], all["summary"]);
        var alone = await bench.Run("", "data: late");
        Assert.Equal(alone.Without("periods"), all.Without("periods").GetRange(24, 18));
        Assert.Equal(["data", "late", "twin"], summary.Select(row => row["data"]));
        Assert.Equal((18, 66), ((int)all.Record["judged"]!["periods"]!, periods.Count));

        // An export has only the store, and a deletion must leave what another study uses.
        var (id, state) = ((string)all.Record["id"]!, bench.Scratch["state"]);
        (await Commands.Run("export", id, "--weights", "--state", state, "--out", bench.Scratch["again"])).Succeeded();
        Commands.AssertSameResults(all.Folder, bench.Scratch["again"]);
        (await Commands.Run("delete", id, "--state", state)).Succeeded();
        (await Commands.Run("export", (string)alone.Record["id"]!, "--weights", "--state", state, "--out", bench.Scratch["again"]))
            .Succeeded();
        Commands.AssertSameResults(alone.Folder, bench.Scratch["again"]);
    }

    [Fact]
    public async Task DataSetsThatDifferInBenchmarkLimitsOrDatesAreNamed()
    {
        using var bench = await Create();
        bench.Copy("bare", (table, row) => table != "universe" || row.Remove("benchmark_weight"));
        bench.Copy("holed", (table, row) => NumberOf(row) != 5);
        var results = await bench.Run("", "sweep: {data: [data, bare, holed]}");
        Assert.Contains("bare: The universe has no", results.Outcome.Messages, StringComparison.Ordinal);
        Assert.All(
            ["different benchmarks", "bare' lacks the columns for", "leave out 56 days"],
            part => Assert.Contains(
                results.Record["warnings"]!.AsArray(), each => ((string)each!).Contains(part, StringComparison.Ordinal)));
    }

    [Fact]
    public async Task LaterDatesDoNotDecideThePeriodsInAJudgedYear()
    {
        using var bench = await Create();
        bench.Copy("weekly", (_, row) =>
        {
            row["date"] = NumberOf(row) <= 8 ? row["date"] : Text.Of(new DateOnly(2007, 8, 15).AddDays(7 * (NumberOf(row) - 8)));
            return true;
        });
        (await bench.Try("", $"data: weekly\nhold_out: {Date(8)}")).Outcome.FailedWith(2, "52 periods a year", "28 days long");
        (await bench.Try("", $"data: weekly\nsweep: {{last_date: [{Date(8)}]}}")).Outcome.FailedWith(2, "28 days long");
        await bench.Run("", $"hold_out: {Date(8)}\nsweep: {{g: [{{data: data}}, {{data: weekly, periods_per_year: 13}}]}}");
    }

    [Fact]
    public async Task AHoldOutAllowsForTradesThatComeAfterIt()
    {
        using var bench = await Create();
        bench.Copy("late", (table, row) => table != "universe" || row.TryAdd("days_to_trade", "7"));
        var (onTheDate, aWeekOn) =
            (await bench.Run("", $"data: late\nhold_out: {Date(16)}"), await bench.Run("", "data: late\nhold_out: 2008-04-02"));
        Assert.Equal((15, 9), ((int)onTheDate.Record["judged"]!["periods"]!, (int)onTheDate.Record["held_out"]!["periods"]!));
        Assert.Equal(Date(16), (string)aWeekOn.Record["judged"]!["to"]!);
    }

    [Fact]
    public async Task PlacebosAreNoTrialsAndLoseTheSkill()
    {
        using var bench = await Create(skill: "0.5");
        var (plain, with) =
            (await bench.Run("", $"data: data\n{Grid}}}"), await bench.Run("", $"data: data\n{Grid}, alpha_shuffle: [false, true]}}"));
        Assert.Equal((4, (double)plain.Record["p_value"]!), ((int)with.Record["trials"]!, (double)with.Record["p_value"]!));
        Assert.Equal((2, 2), ((int)with.Record["placebos"]!["shuffles"]!, (int)with.Record["placebos"]!["below_best"]!));
        var bests = with["summary"].Where(row => row["alpha_shuffle"] == "true")
            .GroupBy(row => row["seed"], (_, rows) => rows.Max(row => row.Number("net_excess_return")));
        Assert.Equal(bests.Min(), (double)with.Record["placebos"]!["quantiles"]![0]!);
        Assert.All(with["configurations"], row => Assert.Equal(row["alpha_shuffle"] == "true", row["rank"] == ""));
        var turnover = with["summary"].ToLookup(row => row["alpha_shuffle"], row => row.Number("mean_turnover"));
        Assert.InRange(turnover["true"].Average() / turnover["false"].Average(), 0.8, 1.25);
    }

    [Theory]
    [InlineData("net_information_ratio")]
    [InlineData("net_sharpe")]
    public async Task TheRankingFollowsRankBy(string metric)
    {
        using var bench = await Create(skill: "0.3");
        var results = await bench.Run("", $"data: data\nrank_by: {metric}\nsweep: {{lambda: [0.02, 0.1, 0.5, 5, 50]}}");
        var ranked = results["configurations"].OrderBy(row => row.Number("rank")).ToList();
        Assert.Equal(ranked.OrderByDescending(row => row.Number($"{metric}_mean")), ranked);
        Assert.NotEqual(ranked.OrderByDescending(row => row.Number("net_excess_return_mean")), ranked);
    }

    [Fact]
    public async Task TheSharpeRatioThatIsJudgedIsOneSeeds()
    {
        using var bench = await Create();
        var results = await bench.Run("alpha_noise: 3", "data: data\nseeds: 4");
        var ratios = results["periods"].GroupBy(row => row["scenario"], row => row.Number("net_return") - row.Number("benchmark_return"))
            .Select(active => active.Average() / MathNet.Numerics.Statistics.Statistics.StandardDeviation(active));
        Assert.Equal(ratios.Average(), (double)results.Record["active_sharpe_per_period"]!, 1e-12);
    }

    [Theory]
    [InlineData("turnover_penalty: [0.1, 0.2, 0.0001]", "turnover_penalty=0.0001 is the smallest")]
    [InlineData("turnover_penalty: [0.1, 0.2, 0]", null)]
    public async Task AWinnerOnAnEdgeThatCanBePassedIsNamed(string axis, string? warning)
    {
        using var bench = await Create(skill: "0.5");
        var warnings = (await bench.Run("", $"data: data\nsweep: {{{axis}}}")).Record["warnings"]!.AsArray().Select(each => (string)each!)
            .Where(each => !each.Contains("may look ahead", StringComparison.Ordinal));
        Assert.Equal(warning is null ? [] : [true], warnings.Select(each => each.Contains(warning ?? "", StringComparison.Ordinal)));
    }

    private static void AssertSameVerdict(Results expected, Results actual)
    {
        Assert.Equal(expected.Without("configurations"), actual.Without("configurations"));
        Assert.All(VerdictKeys, key => Assert.True(JsonNode.DeepEquals(expected.Record[key], actual.Record[key]), $"{key} differs."));
    }
}
