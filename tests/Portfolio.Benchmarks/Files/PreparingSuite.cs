using Portfolio.Peers;

namespace Portfolio.Benchmarks.Files;

/// <summary>The whole prepare command on ten years of daily prices in a long file, with its heap capped at 2 GB.</summary>
internal static class PreparingSuite
{
    private const int Days = 2_610;

    public static async Task Run()
    {
        using var scratch = new Scratch();
        Measure.Header("Assets", "Rows", "Seconds", "Peak memory, MB", "Time against 500");
        var small = await Prepare(scratch, 500, null);
        await Prepare(scratch, 5_000, small);
    }

    private static async Task<double> Prepare(Scratch scratch, int assets, double? small)
    {
        var prices = LongPrices.Write(scratch[$"{assets}.csv"], assets, Days);
        var (seconds, peak) = await Measure.Command(
            ["prepare", "--prices", prices, "--out", scratch[$"{assets}"]], ("DOTNET_GCHeapHardLimit", "0x80000000"));
        Measure.Row(
            $"{assets:N0}", $"{assets * Days:N0}", $"{seconds:F1}", $"{peak / 1e6:F0}", small is null ? "" : $"{seconds / small:F1}×");
        return seconds;
    }
}
