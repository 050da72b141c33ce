using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

public sealed class VerdictTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("0", 1, false)]
    [InlineData("0", 2, false)]
    [InlineData("0", 3, false)]
    [InlineData("0.1", 1, true)]
    [InlineData("0.1", 2, true)]
    public async Task OnlyRealAlphaIsCalledSignificant(string skill, int market, bool expected)
    {
        var record = await Sweep(skill, market, "sweep: {lambda: [2, 20], turnover_penalty: [0.0005, 0.002], alpha_half_life: [off, 3, 12]}");
        Assert.Equal((expected, 12), ((bool)record["significant"]!, (int)record["trials"]!));
    }

    [Fact]
    public async Task SeedsAreAggregatedAndAreNotTrials()
    {
        var record = await Sweep("0.02", 1, "settings: {alpha_noise: 0.3}\nsweep: {turnover_penalty: [0.0005, 0.001, 0.004], lambda: [2, 20]}\nseeds: 3", "--weights");
        var (summary, configurations) = (Rows(_scratch["out/summary.csv"]).ToLookup(row => row["configuration"]), Rows(_scratch["out/configurations.csv"]));
        var best = configurations.MaxBy(row => row.Number("net_excess_return_mean"))!;
        Assert.Equal((6, best["configuration"], "1"), ((int)record["trials"]!, $"{record["best_configuration"]}", best["rank"]));
        foreach (var row in configurations)
        {
            double[] own = [.. summary[row["configuration"]].Select(seed => seed.Number("net_excess_return"))];
            Assert.Equal(own.Average(), row.Number("net_excess_return_mean"), 1e-15);
            Assert.Equal((own.Min(), own.Order().ElementAt(1), own.Count(excess => excess > 0) / 3.0), (row.Number("net_excess_return_min"), row.Number("net_excess_return_median"), row.Number("share_beating_benchmark")));
            Assert.Equal(best.Number("net_excess_return_mean") - own.Average(), row.Number("behind_best"), 1e-15);
        }

        AssertWalkForward(record["walk_forward"]!, summary);
    }

    // From the exported tables and the data set alone.
    private void AssertWalkForward(JsonNode walk, ILookup<string, Dictionary<string, string>> summary)
    {
        var periods = Rows(_scratch["out/periods.csv"]).GroupBy(row => row["scenario"]).ToDictionary(group => group.Key, group => group.ToList());
        var weights = Rows(_scratch["out/weights.csv"]).ToLookup(row => (row["scenario"], row["date"]));
        var earned = Rows(_scratch["data/returns.csv"]).ToDictionary(row => (row["date"], row["asset"]), row => row.Number("return"));
        double Mean(string configuration, int t, string column) => summary[configuration].Average(seed => periods[seed["scenario"]][t].Number(column));
        string Leader(int t) => summary.Select(group => group.Key).MaxBy(configuration => Enumerable.Range(0, t / 13 * 13).Sum(past => Math.Log(1 + Mean(configuration, past, "net_return"))))!;

        double Switch(string from, string to, int t)
        {
            var (last, date) = (periods[from][t - 1], periods[to][t]["date"]);
            var drifted = weights[(from, last["date"])].ToDictionary(row => row["asset"], row => row.Number("weight") * (1 + earned[(date, row["asset"])]) / (1 + last.Number("gross_return")));
            var chosen = weights[(to, date)].ToDictionary(row => row["asset"], row => row.Number("weight"));
            return drifted.Keys.Union(chosen.Keys).Sum(asset => Math.Abs(drifted.GetValueOrDefault(asset) - chosen.GetValueOrDefault(asset)));
        }

        double Net(int t) => t == 13 || Leader(t) == Leader(t - 1) ? Mean(Leader(t), t, "net_return")
            : Mean(Leader(t), t, "gross_return") - (0.005 * summary[Leader(t - 1)].Zip(summary[Leader(t)], (from, to) => Switch(from["scenario"], to["scenario"], t)).Average());
        double Annual(Func<int, double> returns) => Math.Exp(13 * Enumerable.Range(13, 117).Average(t => Math.Log(1 + returns(t))));
        Assert.True(walk["configurations"]!.AsArray().Select(number => (int)number!).Distinct().Count() > 1, "The case should have a switch.");
        Assert.Equal(Annual(Net) - Annual(t => Mean("1", t, "benchmark_return")), (double)walk["net_excess_return"]!, 1e-12);
    }

    private async Task<JsonNode> Sweep(string skill, int market, string study, params string[] more)
    {
        (await Run("generate", "--assets", "300", "--skill", skill, "--seed", $"{market}", "--out", _scratch["data"])).Succeeded();
        (await Run(["run", _scratch.Write("study.yaml", "data: data\n" + study), "--state", _scratch["state"], "--out", _scratch["out"], .. more])).Succeeded();
        return JsonNode.Parse(await File.ReadAllTextAsync(_scratch["out/study.json"], Token))!;
    }
}
