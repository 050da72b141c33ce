using System.IO.Compression;

namespace Portfolio.Tests.Support;

/// <summary>Stores that a build of commit d66c7f0 wrote, with their studies, their data and that build's exports. Never regenerate them.</summary>
/// <remarks>
/// embedded/state.db and redis/dump.rdb hold the same two studies. One is finished: it has a sampled grid, holdings, failed
/// scenarios and a walk-forward switch, which needs the stored data. The other has two scenarios counted, and one under way.
/// </remarks>
internal static class ReleasedStores
{
    public const string Finished = "74b685fb50a1";
    public const string HalfDone = "f68fa427d78f";

    public static readonly string Folder = Path.Combine(SharedData.Checkout, "tests/Portfolio.Tests/Client/Format1");

    /// <summary>That release worked these out on the mean of the seeds, which no fund earns, and took "significant" from them.</summary>
    private static readonly string[] Corrected =
        ["probabilistic_sharpe", "deflated_sharpe", "active_sharpe_per_period", "lucky_sharpe_per_period", "significant"];

    public static void UnpackInto(Scratch scratch) => ZipFile.ExtractToDirectory(Path.Combine(Folder, "stores.zip"), scratch.Root);

    // It also ranked by another metric for the probability of overfitting.
    public static void AssertSameCells(string released, string actual) =>
        ReleasedExport.AssertSameCells(released, actual, name => Corrected.Contains(name) || name == "probability_of_overfitting");
}
