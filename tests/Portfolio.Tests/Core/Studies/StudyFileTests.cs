using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;

namespace Portfolio.Tests.Core.Studies;

public sealed class StudyFileTests : IDisposable
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(10, 2));

    private readonly Scratch _scratch = new();
    private readonly Findings _findings = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void ASweepIsEveryCombinationWithSeedsFastest()
    {
        var sweep = Plan("""
            settings: {min_active_share: 50%, max_beta_active: off}
            sweep:
              lambda: [0.5, 5]
              names:
                - &small {min_names: 30, max_names: 40}
                - {<<: *small, max_names: 70}
            seeds: [7, 3]
            """);
        var scenarios = Enumerable.Range(0, sweep.ScenarioCount).Select(sweep.ScenarioAt).ToList();
        Assert.Equal(
            [(0.5, 40, 7), (0.5, 40, 3), (0.5, 70, 7), (0.5, 70, 3), (5, 40, 7), (5, 40, 3), (5, 70, 7), (5, 70, 3)],
            scenarios.Select(each => (each.Settings.Lambda, each.Settings.Number("max_names")!.Value, (int)each.Seed)));
        Assert.All(scenarios, each => Assert.Equal((0.5, null, 30, 13), (each.Settings.Number("min_active_share"), each.Settings.Number("max_beta_active"), each.Settings.Number("min_names"), each.Settings.PeriodsPerYear)));
        Assert.Equal(8, scenarios.DistinctBy(each => each.Id).Count());
        Assert.Contains("nothing in it is random", Assert.Single(_findings.Notices), StringComparison.Ordinal);
    }

    [Fact]
    public void AScenariosIdDependsOnWhatItIsAndNotOnHowItWasWritten() =>
        Assert.Equal(Plan("settings: {lambda: 0.50, iterations: 20000}").ScenarioAt(0).Id, Plan("name: other\nsweep: {Lambda: [5, 5e-1]}").ScenarioAt(1).Id);

    [Fact]
    public void AnArgumentTakesASettingOutOfTheSweep()
    {
        var sweep = Plan("sweep: {lambda: [1, 2], names: [{min_names: 30, max_names: 40}, {min_names: 30, max_names: 70}]}", "lambda=3", "max_names=off");
        Assert.Equal((1, 3, 30, null), (sweep.ScenarioCount, sweep.Configuration(0).Lambda, sweep.Configuration(0).Number("min_names"), sweep.Configuration(0).Number("max_names")));
    }

    [Theory]
    [InlineData("lambda: {from: 0.05, to: 5, steps: 3, scale: log}", "0.05 0.5 5")]
    [InlineData("lambda: {from: 0.1, to: 0.5, steps: 5}", "0.1 0.2 0.3 0.4 0.5")]
    [InlineData("lambda: {from: 0.3, to: 0.1, step: 0.1}", "0.3 0.2 0.1")]
    [InlineData("max_names: {from: 50, to: 60, steps: 4}", "50 53 57 60")]
    public void ARangeGivesTheNumbersThatOneWouldType(string axis, string expected) =>
        Assert.Equal(expected.Split(' '), Plan($"sweep:\n  {axis}").Plan.Axes[0].Points.Select(point => point.Values.Single()));

    [Fact]
    public void ASampleIsSeededDistinctEvenAndNested()
    {
        const string Grid = "sweep:\n  lambda: {from: 1, to: 8, steps: 8}\n  turnover_penalty: {from: 0, to: 1, steps: 9000}\n  alpha_noise: {from: 0, to: 1, steps: 9000}\n";
        List<string> Ids(Sweep sweep) => [.. Enumerable.Range(0, sweep.ScenarioCount).Select(index => sweep.ScenarioAt(index).Id)];
        var sample = Plan(Grid + "sample: 64");
        Assert.Equal(64, Ids(sample).Distinct().Count());
        Assert.All(Enumerable.Range(0, 64).CountBy(configuration => sample.Coordinates(configuration)[0]), count => Assert.Equal(8, count.Value));
        Assert.Subset(Ids(Plan(Grid + "sample: 100")).ToHashSet(), Ids(sample).ToHashSet());
        Assert.Empty(Ids(Plan(Grid + "sample: 64\nsample_seed: 2")).Intersect(Ids(sample)));
    }

    [Theory]
    [InlineData("name: x\nsettings:\n  lamda: 5", "line 3: there is no setting 'lamda'. Did you mean 'lambda'?")]
    [InlineData("seed: 3", "line 1: a study has no key 'seed'. Did you mean 'seeds'?")]
    [InlineData("lambda: 3", "line 1: lambda is a setting, so it belongs under")]
    [InlineData("settings:\n  lambda: -1", "line 2: lambda is '-1', and must be")]
    [InlineData("settings:\n  lambda: .nan", "line 2: lambda is '.nan'")]
    [InlineData("settings:\n  lambda:", "line 2: lambda is empty")]
    [InlineData("settings:\n  max_names: 60.5", "line 2: max_names is '60.5', and must be a whole number")]
    [InlineData("settings:\n  method: certifed", "Did you mean 'certified'?")]
    [InlineData("settings:\n  lambda: [1, 2]", "line 2: lambda has several values")]
    [InlineData("settings:\n  lambda: 1\n  lambda: 2", "line 3: 'lambda' is already given at")]
    [InlineData("settings: {lambda: 1}\nsweep: {lambda: [2]}", "line 2: lambda is already given")]
    [InlineData("settings:\n  max_names: 60\nsweep:\n  min_names: [50, 80]", "line 2: min_names 80 is above max_names 60")]
    [InlineData("settings: {min_tracking_error: 0.2}", "min_tracking_error 0.2 is above max_tracking_error 0.1")]
    [InlineData("settings: {min_weight: 0.05}", "min_names 50 and min_weight 0.05 contradict")]
    [InlineData("sweep:\n  lambda: [1,\n    1.0]", "line 3: lambda=1 is in the sweep twice")]
    [InlineData("sweep:\n  alpha_noise: [0,05, 0,5]", "'05', which is ambiguous")]
    [InlineData("sweep:\n  lambda: []", "no values")]
    [InlineData("sweep:\n  lambda: {from: 0, to: 1, steps: 3, scale: log}", "above 0")]
    [InlineData("sweep:\n  alpha_noise: {from: 0, to: 1e-30, step: 1e-31}", "too close")]
    [InlineData("sweep:\n  names: [{min_names: 1}, {max_names: 80}]\n  max_names: [60]", "line 3: max_names is already given")]
    [InlineData("name: x\nsweep:\n\tlambda: [1]", "line 3: this is not valid YAML")]
    [InlineData("sweep: {lambda: [1, 2", "not valid YAML")]
    [InlineData("name: a\n---\nname: b", "second YAML document")]
    [InlineData("seeds: 0", "seeds is '0'")]
    [InlineData("sweep:\n  lambda: {from: 1, to: 2, steps: 9999}\n  alpha_noise: {from: 1, to: 2, steps: 9999}", "99,980,001 scenarios, and the limit is 2,000,000")]
    public void AMistakeIsNamedWithItsLine(string yaml, string message) => Assert.Contains(message, Assert.Throws<InputException>(() => Plan(yaml)).Message, StringComparison.Ordinal);

    [Fact]
    public void SizeNestingAndAliasesAreLimited()
    {
        var doubling = string.Concat(Enumerable.Range(1, 40).Select(level => $"a{level}: &a{level} [*a{level - 1}, *a{level - 1}]\n"));
        Assert.All(
            [("a0: &a0 [x]\n" + doubling, "aliases"), ("a: " + new string('[', 100_000), "nested"), (string.Concat(Enumerable.Repeat("- ", 50_000)) + "x", "nested"), ("# " + new string('x', 1 << 20), "1 MB")],
            ((string Yaml, string Cause) bomb) => Assert.Contains(bomb.Cause, Assert.Throws<InputException>(() => Plan(bomb.Yaml)).Message, StringComparison.Ordinal));
    }

    private Sweep Plan(string yaml, params string[] arguments)
    {
        var draft = StudyFile.Read(_scratch.Write("study.yaml", yaml), ReadingOptions.Default, _findings);
        Array.ForEach(arguments, draft.Set);
        return new Sweep(PlanCodec.Read(draft.Plan(Market, new Dictionary<string, double>(), _findings).Sweep.Plan.ToJson()));
    }
}
