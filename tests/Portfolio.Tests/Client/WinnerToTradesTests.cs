using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

public sealed class WinnerToTradesTests
{
    private const string Fixed = "max_turnover: 0.3, alpha_half_life: 2, max_invested: 0.9, min_invested: 0.8, risk_free_rate: 0.1";
    private const string Sweep = "data: data\nname: mine\nsweep: {lambda: [1, 50]}";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task RebalancesThatDriftFromOneToTheNextAreTheWinnersBacktest(bool onStoredData)
    {
        using var bench = await Create(periods: 4);
        bench.CopyWith("rich", "cap", row => $"0.{2 + (row["asset"][^1] % 3)}");
        var results = await bench.Run($"{Fixed}, max_weight: cap", Sweep.Replace("data: data", "data: rich", StringComparison.Ordinal));
        var winner = results["configurations"].Single(row => row["rank"] == "1")["configuration"];
        var scenario = results["summary"].Single(row => row["configuration"] == winner)["scenario"];
        string[] data = onStoredData ? [] : ["--data", bench.Scratch["rich"]];
        for (var period = 0; period < 4; period++)
        {
            string[] held = period == 0 ? [] : ["--holdings", bench.Scratch[$"{period - 1}.csv"], "--drift"];
            var json = await Json(bench, ["--date", Date(period), "--out", bench.Scratch[$"{period}.csv"], .. data, .. held]);
            var expected = results["periods"].Single(row => row["scenario"] == scenario && row["date"] == Date(period));
            Assert.Equal(winner, $"{json["configuration"]}");
            Assert.Equal(expected.Number("turnover"), (double)json["turnover"]!, 1e-6);
            Assert.Equal(expected.Number("objective"), (double)json["objective"]!, 1e-8);
        }

        Assert.Equal(Date(4), (string?)(await Json(bench, ["--date", "latest", .. data]))["date"]);
    }

    [Fact]
    public async Task HoldingsCompoundOverSeveralPeriodsAndCashEarnsItsRate()
    {
        using var bench = await Create(periods: 3);
        var returns = bench.Table("returns");
        var asset = returns[0]["asset"];
        var grown = returns.Where(row => row["asset"] == asset).Aggregate(0.6, (value, row) => value * (1 + row.Number("return")));
        var total = grown + 0.1 + (0.3 * Math.Pow(1.05, 3 / 13.0));
        var held = bench.Scratch.Write("held.csv", $"asset,weight\n{asset},0.6\nGONE,0.1\ncash,0.3\n");
        var outcome = await Commands.Run(
            "rebalance", "--data", bench.Scratch["data"], "--date", "latest", "--holdings", held, "--drift", "--holdings-date", Date(0),
            "--set", "risk_free_rate=0.05", "--set", "min_names=off", "--json");
        var before = JsonNode.Parse(outcome.Out)!["positions"]!.AsArray()
            .ToDictionary(each => (string)each!["asset"]!, each => (double)each!["previous_weight"]!);
        Assert.Equal(grown / total, before[asset], 1e-12);
        Assert.Equal(0.1 / total, before["GONE"], 1e-12);
        Assert.Contains("no return for the held 'GONE'", outcome.Messages, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ASettingOverridesTheStudysAndNoiseIsNamed()
    {
        using var bench = await Create(periods: 3);
        var results = await bench.Run("alpha_noise: 0.5", $"{Sweep}\nseeds: [7]");
        var alike = await Json(bench, "--configuration", "1", "--date", Date(0));
        Assert.Equal(results["periods"][0].Number("objective"), (double)alike["objective"]!, 1e-8);
        var noisy = await Rebalance(bench, "--configuration", "2", "--date", Date(1));
        noisy.FailedWith(0, "Configuration 2 of study", "lambda=50", "--set alpha_noise=0");
        var second = await Json(bench, "--configuration", "2", "--date", Date(1), "--set", "alpha_noise=0", "--set", "lambda=1");
        var first = await Json(bench, "--configuration", "1", "--date", Date(1), "--set", "alpha_noise=0");
        Assert.Equal(first["positions"]!.ToJsonString(), second["positions"]!.ToJsonString());
    }

    [Fact]
    public async Task WhatCannotBeDoneIsRefusedWithItsCause()
    {
        using var bench = await Create(periods: 4);
        await bench.Run("", $"{Sweep}\nproject: p\nhold_out: {Date(2)}");
        var undated = bench.Scratch.Write("held.csv", $"asset,weight\n{bench.Table("returns")[0]["asset"]},1\n");
        string[] drift = ["--date", Date(1), "--holdings", undated, "--drift"];
        (await Rebalance(bench, "--date", "latest")).FailedWith(2, $"sealed after {Date(2)}");
        (await Rebalance(bench, "--date", Date(3))).FailedWith(2, $"sealed after {Date(2)}");
        (await Rebalance(bench, "--date", Date(1), "--configuration", "3")).FailedWith(2, "from 1 to 2");
        (await Rebalance(bench, "--date", Date(1), "--drift")).FailedWith(2, "--drift needs --holdings");
        (await Rebalance(bench, "--date", Date(1), "--orders", bench.Scratch["o.csv"])).FailedWith(2, "Orders need --data");
        (await Rebalance(bench, drift)).FailedWith(2, "--holdings-date");
        (await Rebalance(bench, [.. drift, "--holdings-date", Date(2)])).FailedWith(2, "after the rebalance");
        (await Rebalance(bench, [.. drift, "--holdings-date", "2007-01-04"])).FailedWith(2, "that of the holdings");
        (await Commands.Run("rebalance", "--date", "latest")).FailedWith(2, "--data DIR, or --study ID");
    }

    private static Task<Outcome> Rebalance(StudyBench bench, params string[] flags) =>
        Commands.Run(["rebalance", "--study", "mine", "--state", bench.Scratch["state"], .. flags]);

    private static async Task<JsonNode> Json(StudyBench bench, params string[] flags) =>
        JsonNode.Parse((await Rebalance(bench, ["--json", .. flags])).Succeeded().Out)!;
}
