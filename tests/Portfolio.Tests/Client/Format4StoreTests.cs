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
    public async Task ItsScenariosAreOfAnotherEngineSoTheyAreSolvedAgain()
    {
        string[] run = ["run", _scratch["moving-rate.yaml"], "--weights"];
        (await Run([.. run, "--state", _scratch["embedded"], "--out", _scratch["again"]])).Succeeded();
        (await Run([.. run, "--state", _scratch["empty"], "--out", _scratch["fresh"]])).Succeeded();
        AssertSameResults(_scratch["fresh"], _scratch["again"]);
        Assert.DoesNotContain(Format4Stores.MovingRate, File.ReadAllText(_scratch["again/study.json"]), StringComparison.Ordinal);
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
