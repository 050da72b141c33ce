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
        var record = await Sweep("0.02", 1,
            "settings: {alpha_noise: 0.3}\nsweep: {turnover_penalty: [0.0005, 0.001, 0.004], lambda: [2, 20]}\nseeds: 3");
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
    }

    private async Task<JsonNode> Sweep(string skill, int market, string study)
    {
        (await Run("generate", "--assets", "300", "--skill", skill, "--seed", $"{market}", "--out", _scratch["data"])).Succeeded();
        (await Run("run", _scratch.Write("study.yaml", "data: data\n" + study), "--state", _scratch["state"], "--out", _scratch["out"]))
            .Succeeded();
        return JsonNode.Parse(await File.ReadAllTextAsync(_scratch["out/study.json"], Token))!;
    }
}
