using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>The whole command, from its start to its last file, as studies grow.</summary>
internal static class GrowthSuite
{
    public static async Task Run()
    {
        using var scratch = new Scratch();
        DataSetWriter.Write(MarketGenerator.Generate(new MarketRecipe(150, 13)), MarketGenerator.FactorNames, scratch["short"], overwrite: false);
        Measure.Header("Data", "Scenarios", "Seconds", "Peak memory, MB", "Report, MB", "Time against 1,000", "Memory against 1,000");
        var small = await Sweep(scratch, "short", scratch["short"], 1_000, null);
        await Sweep(scratch, "short", scratch["short"], 10_000, small);
        await Sweep(scratch, "real", SharedData.PathOf("data/sp500-periods"), 1_000, null);
    }

    private static async Task<(double Seconds, long Bytes)> Sweep(Scratch scratch, string name, string data, int scenarios, (double Seconds, long Bytes)? small)
    {
        var study = scratch.Write("study.yaml", $"sweep:\n  lambda: {{from: 1, to: 25, steps: {scenarios / 20}, scale: log}}\n  turnover_penalty: [0.0005, 0.001]\nsettings: {{alpha_noise: 0.1}}\nseeds: 10");
        var folder = scratch[$"{name}-{scenarios}"];
        var (seconds, peak) = await Measure.Command(["run", study, "--data", data, "--state", folder, "--out", folder]);
        Measure.Row(
            name, $"{scenarios:N0}", $"{seconds:F1}", $"{peak / 1e6:F0}", $"{new FileInfo(Path.Combine(folder, "report.html")).Length / 1e6:F1}",
            small is null ? "" : $"{seconds / small.Value.Seconds:F1}×", small is null ? "" : $"{(double)peak / small.Value.Bytes:F2}×");
        return (seconds, peak);
    }
}
