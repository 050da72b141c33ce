using Portfolio.Peers;

namespace Portfolio.Benchmarks.Files;

/// <summary>The whole prepare command on ten years of daily prices in a long file, with its heap capped at 2 GB.</summary>
internal static class PreparingSuite
{
    private const int Days = 2_610;

    public static async Task Run()
    {
        using var scratch = new Scratch();
        Measure.Header("Assets", "Risk model", "Seconds", "Peak memory, MB", "Time against pca");
        foreach (var assets in new[] { 500, 5_000 })
        {
            var facts = Enumerable.Range(0, assets).Select(asset => $"T{asset:00000},S{asset % 11},{1 + (asset % 97)}e9\n");
            string[] inputs =
            [
                "--prices", LongPrices.Write(scratch["prices.csv"], assets, Days),
                "--assets", scratch.Write("assets.csv", "asset,sector,market_cap\n" + string.Concat(facts)),
            ];
            double? pca = null;
            foreach (var risk in new[] { "pca", "fundamental" })
            {
                var (seconds, peak) = await Measure.Command(
                    ["prepare", .. inputs, "--risk", risk, "--out", scratch[$"{risk}{assets}"]], ("DOTNET_GCHeapHardLimit", "0x80000000"));
                Measure.Row($"{assets:N0}", risk, $"{seconds:F1}", $"{peak / 1e6:F0}", $"{seconds / (pca ??= seconds):F2}×");
            }
        }
    }
}
