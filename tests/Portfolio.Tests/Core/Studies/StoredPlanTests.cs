using Portfolio.Core.Settings;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Tests.Core.Studies;

/// <summary>A stored plan means the same scenarios, whatever the defaults have become.</summary>
public sealed class StoredPlanTests
{
    private static readonly StudyPlan Plain = new()
    {
        EngineVersion = 1,
        Name = "plain",
        DataHash = "data",
        PeriodCount = 1,
        Settings = [],
        Axes = [Axis.Of("method", "certified", "published")],
        Seeds = new(1),
        Holdings = [],
    };

    [Fact]
    public void EverySettingHasABaselineOrIsOff() =>
        Assert.All(SettingCatalog.All, setting => Assert.True(Baseline.Covers(setting.Name) || setting.Read(new StrategySettings()) == "", setting.Name));

    [Fact]
    public void TheFirstReleasesJsonAndIdsAreKept()
    {
        const string Released = """{"Format":1,"EngineVersion":1,"Name":"plain","DataHash":"data","PeriodCount":1,"Settings":{},"Axes":"""
            + """[{"Name":"method","Points":[{"method":"certified"},{"method":"published"}]}],"Seeds":{"Count":1,"Listed":null},"""
            + """ "Sample":null,"SampleSeed":0,"Holdings":{}}""";
        Assert.Equal(Released.Replace(" ", "", StringComparison.Ordinal), Plain.ToJson());
        var common = StudyPlan.Hash("1 data {}", 16);
        Assert.Equal([StudyPlan.Hash($"{common} 1 ", 10), StudyPlan.Hash($"{common} 1 method=published", 10)], Ids(Plain));
    }

    [Fact]
    public void AChangedDefaultIsStoredAndGivesTheIdsOfTheSameValueSpeltOut()
    {
        var underNewDefault = Stored(Plain.UnderDefaults(new StrategySettings { Lambda = 7 }, Baseline.Budgets));
        Assert.Equal(7, new Sweep(underNewDefault).Configuration(1).Lambda);
        Assert.Equal(Ids(Plain with { Settings = new() { ["lambda"] = "7" } }), Ids(underNewDefault));
        Assert.Empty(Ids(Plain).Intersect(Ids(underNewDefault)));
        Assert.Contains("\n  lambda: 7\n", StudyYaml.Of(new Sweep(underNewDefault)), StringComparison.Ordinal);
    }

    [Fact]
    public void AChangedDefaultThatAStudyOverridesLeavesItsIdAlone()
    {
        var plan = Plain with { Settings = new() { ["lambda"] = "2", ["iterations"] = "9" } };
        var defaults = new StrategySettings { Lambda = 7, Method = Method.Published };
        Assert.Equal(plan.Id(), plan.UnderDefaults(defaults, Baseline.Budgets with { Certified = 1 }).Id());
    }

    [Fact]
    public void AChangedBudgetTouchesOnlyItsMethod()
    {
        var plan = Stored(Plain.UnderDefaults(Baseline.With([]), Baseline.Budgets with { Certified = 777 }));
        var sweep = new Sweep(plan);
        Assert.Equal((777, 1000), (sweep.Configuration(0).Budget, sweep.Configuration(1).Budget));
        Assert.Equal(777, Baseline.With(Baseline.ChangesIn(sweep.Configuration(0))).Budget);
        Assert.Equal([false, true], Ids(Plain).Zip(Ids(plan), string.Equals));
    }

    private static StudyPlan Stored(StudyPlan plan) => PlanCodec.Read(plan.ToJson());

    private static string[] Ids(StudyPlan plan) => [.. Enumerable.Range(0, 2).Select(index => new Sweep(plan).ScenarioAt(index).Id)];
}
