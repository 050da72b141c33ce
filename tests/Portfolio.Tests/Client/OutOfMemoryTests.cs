namespace Portfolio.Tests.Client;

public sealed class OutOfMemoryTests
{
    [Fact]
    public async Task PrepareSaysSoAndWritesNothing()
    {
        using var scratch = new Scratch();
        var prices = LongPrices.Write(scratch["prices.csv"], assets: 400, days: 2_600);
        using var run = new ChildProcess(
            [.. ChildProcess.Portfolio, "prepare", "--prices", prices, "--out", scratch["data"]],
                [("DOTNET_GCHeapHardLimit", "0x1800000")]);
        Assert.Equal(1, await run.Finish());
        Assert.StartsWith("error: There is not enough memory.", Assert.Single(run.Messages.Trim().Split('\n')), StringComparison.Ordinal);
        Assert.False(Directory.Exists(scratch["data"]));
    }
}
