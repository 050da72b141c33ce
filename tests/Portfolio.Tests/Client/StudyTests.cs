using Portfolio.Client;
using Portfolio.Client.Studies;
using Portfolio.Core;

namespace Portfolio.Tests.Client;

/// <summary>The library's studies, before they meet a cluster.</summary>
public sealed class StudyTests
{
    private static readonly DataSet Data = DataSet.Generate(200, 6);

    [Fact]
    public void CodeTextAndAFileGiveTheSameStudy()
    {
        var yaml = $$"""
            name: same
            project: team
            settings: {alpha_noise: 0.25}
            sweep:
              lambda: [1, 5]
              names: [{min_names: 40, max_names: 60}, {min_names: 50, max_names: 80}]
            stress:
              dear: {trading_cost: 0.01}
            seeds: 2
            hold_out: {{Text.Of(Data.Dates[4])}}
            """;
        var inCode = new Study(Data).WithKey("name", "same").WithKey("project", "team").With("alpha_noise", 0.25).Sweep("lambda", 1, 5)
            .Sweep("names", Names("40", "60"), Names("50", "80"))
            .Stress("dear", new Dictionary<string, string> { ["trading_cost"] = "0.01" })
            .WithSeeds(2).WithHoldOut(Data.Dates[4]);
        using var scratch = new Scratch();
        var loaded = Study.Load(scratch.Write("study.yaml", yaml));
        File.Delete(scratch["study.yaml"]);

        Assert.Equal(16, Prepared(inCode).Sweep.ScenarioCount);
        Assert.Equal(IdOf(inCode), IdOf(Study.Parse(yaml).On(Data)));
        Assert.Equal(IdOf(inCode), IdOf(loaded.On(Data)));

        static Dictionary<string, string> Names(string least, string most) => new() { ["min_names"] = least, ["max_names"] = most };
    }

    [Fact]
    public void CodeReplacesWhatAFileGivesAndLeavesTheOriginalAlone()
    {
        var original = Study.Parse("{settings: {lambda: 2, alpha_noise: 0.1}, sweep: {turnover_penalty: [0.001, 0.002]}}").On(Data);
        var before = IdOf(original);
        var changed = original.Sweep("lambda", 1, 5).With("alpha_noise", 0.3).With("turnover_penalty", 0.004);
        Assert.Equal(IdOf(new Study(Data).Sweep("lambda", 1, 5).With("alpha_noise", 0.3).With("turnover_penalty", 0.004)), IdOf(changed));
        Assert.Equal(before, IdOf(original));
    }

    [Fact]
    public void AnyTextSurvives()
    {
        const string text = "λ: \"high\" # <or> 'low' \\ 📈";
        Assert.Equal(text, Prepared(new Study(Data).WithKey("description", text)).Card.Description);
    }

    [Fact]
    public void MistakesNameTheirCauseAtOnce()
    {
        using var scratch = new Scratch();
        var study = new Study(Data);
        (Action Mistake, string Cause)[] cases =
        [
            (() => Study.Load(scratch["absent.yaml"]), "absent.yaml"),
            (() => Study.Load(scratch.Write("bad.yaml", "name: x\nseeds: many")), "bad.yaml, line 2"),
            (() => Study.Parse("sweep: [1"), "not valid YAML"),
            (() => study.With("lamda", 1), "lambda"),
            (() => study.With("lambda", double.NaN), "lambda"),
            (() => study.With("lambda", 1).Sweep("lambda", 2, 3), "already given"),
            (() => study.Sweep("lambda", Array.Empty<double>()), "lambda"),
            (() => study.WithSeeds(0), "seeds"),
            (() => study.WithKey("ownr", "ada"), "owner"),
        ];
        Assert.All(cases, each =>
            Assert.Contains(each.Cause, Assert.Throws<InputException>(each.Mistake).Message, StringComparison.Ordinal));
        Assert.Throws<ArgumentNullException>(() => study.WithKey("name", null!));
    }

    private static LoadedStudy Prepared(Study study) => study.Prepare(new Findings());

    private static string IdOf(Study study) => Prepared(study).Sweep.Plan.Id();
}
