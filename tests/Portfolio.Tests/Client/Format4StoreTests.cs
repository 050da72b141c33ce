using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Portfolio.Core.Backtests;
using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>A state folder that the release of format 4 wrote.</summary>
public sealed class Format4StoreTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public Format4StoreTests() => Format4Stores.UnpackInto(_scratch);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public Task ExportsTheSameCellsButForTheCorrectedFigures() =>
        Format4Stores.AssertExportsTheSameCells(_scratch, args => Run([.. args, "--state", _scratch["embedded"]]));

    [Fact]
    public async Task ItsScenariosAreReusedAndGiveTheBytesOfAFreshRun()
    {
        string[] run = ["run", _scratch["moving-rate.yaml"], "--weights"];
        var plan = (await Run([.. run, "--dry-run", "--state", _scratch["embedded"]])).Succeeded().Out;
        Assert.Contains($"{Format4Stores.MovingRate} has 3 scenarios, of which 3 are already stored", plan, StringComparison.Ordinal);
        (await Run([.. run, "--state", _scratch["embedded"], "--out", _scratch["reused"]])).Succeeded();
        (await Run([.. run, "--state", _scratch["empty"], "--out", _scratch["fresh"]])).Succeeded();
        AssertSameResults(_scratch["fresh"], _scratch["reused"]);

        // Under another name it is a new study, whose leader comes from the stored scenarios.
        var renamed = _scratch.Write("renamed.yaml", Regex.Replace(File.ReadAllText(_scratch["moving-rate.yaml"]), "(?m)^name:.*", ""));
        (await Run("run", renamed, "--state", _scratch["embedded"], "--out", _scratch["renamed"])).Succeeded();
        var status = JsonNode.Parse((await Run("status", "renamed", "--json", "--state", _scratch["embedded"])).Succeeded().Out)!;
        var best = Rows(_scratch["renamed/configurations.csv"]).Max(row => row.Number("net_sharpe_mean"));
        Assert.Equal(best, (double)status["leader"]!["value"]!, 1e-12);
    }

    [Fact]
    public void AScenarioThatIsMadeAgainWithACorrectedSharpeRatioIsTheSameRun()
    {
        static ScenarioOutcome With(double annual, double sharpe)
        {
            var metrics = new Performance(0, annual, 0, 0, 0, sharpe, 0);
            return new(ResultCodec.WriteSummary(new BacktestSummary(metrics, metrics, metrics, 0, [])));
        }

        Assert.True(With(0.1, sharpe: 1).IsStill(With(0.1, sharpe: 2)));
        Assert.False(With(0.1, sharpe: 1).IsStill(With(0.2, sharpe: 1)));
    }
}
