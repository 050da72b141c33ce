using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>Against a state folder and a summary that release 0.1.0 wrote.</summary>
public sealed class CompatibilityTests : IDisposable
{
    private static readonly string Fixture = Path.Combine(SharedData.Checkout, "tests/Portfolio.Tests/Client/Format1");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task StateOfFormat1OpensWhole()
    {
        _scratch.Write("state/state.db", File.ReadAllBytes(Path.Combine(Fixture, "state.db")));
        var id = (await Run("list", "--state", _scratch["state"])).Succeeded().Out.Split('\n')[1].Split(' ')[0];
        (await Run("export", id, "--state", _scratch["state"], "--out", _scratch["out"], "--weights")).Succeeded();
        AssertHasTheColumnsOf(Path.Combine(Fixture, "summary.csv"));
        var portfolios = Rows(_scratch["out/weights.csv"]).GroupBy(row => (row["scenario"], row["date"])).ToList();
        Assert.Equal(16, portfolios.Count);
        Assert.All(portfolios, portfolio => Assert.Equal(1, portfolio.Sum(row => row.Number("weight")), 1e-9));
    }

    /// <summary>If a change fails this on purpose, raise Engine.Version and put the new summary beside this file.</summary>
    [Fact]
    public async Task OneEngineVersionGivesOneSetOfIdsAndResults()
    {
        (await Run("generate", "--assets", "40", "--periods", "4", "--out", _scratch["data"])).Succeeded();
        (await Run("run", Path.Combine(Fixture, "study.yaml"), "--data", _scratch["data"], "--state", _scratch["state"], "--out", _scratch["out"])).Succeeded();
        AssertHasTheColumnsOf(Path.Combine(Fixture, "..", "engine-summary.csv"));
    }

    // Later releases may add columns.
    private void AssertHasTheColumnsOf(string summary)
    {
        var (expected, actual) = (Rows(summary), Rows(_scratch["out/summary.csv"]));
        Assert.Equal(expected, actual.Select(row => expected[0].Keys.ToDictionary(column => column, column => row[column])));
    }
}
