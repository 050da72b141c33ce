using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

public sealed class StressTests
{
    private const string Sweep = "seeds: 3\nsweep: {lambda: [1, 25], turnover_penalty: [0.001, 0.02]}";

    private static readonly Dictionary<string, string> Stresses = new()
    {
        ["dear"] = "trading_cost: 0.02",
        ["late"] = "alpha_lag: 1",
        ["blurred"] = "risk_noise: 0.3",
        ["half"] = "drop_assets: 0.5",
        ["windows"] = "random_window: 8",
        ["later"] = $"first_date: {Date(6)}",
        ["large"] = "impact: 1, fund_size: 1e8",
    };

    private static readonly string All = $"stress:\n{string.Concat(Stresses.Select(each => $"  {each.Key}: {{{each.Value}}}\n"))}";

    [Theory]
    [InlineData("net_excess_return")]
    [InlineData("net_sharpe")]
    public async Task AStressIsNoTrialAndHasThePlainStudysFigures(string rankBy)
    {
        using var bench = await Create();
        var study = $"data: data\nhold_out: {Date(18)}\nrank_by: {rankBy}\n{Sweep}";
        var (plain, stressed) = (await bench.Run("gap: off", study), await bench.Run("gap: off", $"{study}\n{All}"));
        Assert.Equal(plain.Without("configurations", "worst_regret"), stressed.Without("configurations", "worst_regret"));
        Assert.Equal(plain.Without("summary"), stressed.Without("summary").Take(12));
        Assert.Equal(plain.Outcome.Out.Split('\n')[..2], stressed.Outcome.Out.Split('\n')[..2]);
        string[] own = ["id", "scenarios", "scenarios_ended", "study", "warnings", "robust_configuration", "stresses"];
        var record = stressed.Record;
        Assert.All(plain.Record.AsObject().Where(pair => !own.Contains(pair.Key)), pair =>
            Assert.True(JsonNode.DeepEquals(pair.Value, record[pair.Key]), pair.Key));

        foreach (var (name, settings) in Stresses)
        {
            var expected = (await bench.Run(settings, study))["configurations"];
            var rows = stressed["stresses"].FindAll(row => row["stress"] == name);
            var columns = rows[0].Keys.Intersect(expected[0].Keys).Where(column => column != "last_date").ToList();
            Assert.Contains("net_sharpe_q95", columns);
            Assert.Equal(expected.Select(row => columns.Select(cell => row[cell])), rows.Select(row => columns.Select(cell => row[cell])));
        }
    }

    [Fact]
    public async Task ChangeRegretAndWinShareFollowFromThePeriods()
    {
        using var bench = await Create();
        var results = await bench.Run("alpha_noise: 1", $"data: data\nhold_out: {Date(18)}\n{Sweep}\n{All}");
        var periods = results["periods"].ToLookup(row => row["scenario"]);
        var scenarios = results["summary"].ToLookup(row => (row["stress"], row["configuration"]), row => periods[row["scenario"]].ToList());
        foreach (var stress in results["stresses"].GroupBy(row => row["stress"]))
        {
            var own = stress.ToDictionary(row => row, row =>
                scenarios[(stress.Key, row["configuration"])].Select(seed => seed.Skip(stress.Key == "windows" ? 1 : 0).ToList()).ToList());
            Assert.All(own.Values.SelectMany(seeds => seeds).SelectMany(seed => seed), period => Assert.InRange(NumberOf(period), 0, 17));
            foreach (var (row, seeds) in own)
            {
                var unstressed = scenarios[("", row["configuration"])]
                    .Zip(seeds, (all, seed) => all.FindAll(period => seed.Exists(other => other["date"] == period["date"])));
                Assert.Equal(seeds.Average(Excess) - unstressed.Average(Excess), row.Number("change"), 1e-12);
                Assert.Equal(own.Values.Max(other => other.Average(Excess)) - seeds.Average(Excess), row.Number("regret"), 1e-12);
                var wins = seeds.Where((seed, place) => Excess(seed) == own.Values.Max(other => Excess(other[place]))).Count();
                Assert.Equal(wins / 3.0, row.Number("win_share"), 1e-12);
            }
        }

        var configurations = results["configurations"];
        var highest = configurations.Max(row => row.Number("net_excess_return_mean"));
        Assert.All(configurations, row =>
        {
            var regrets = results["stresses"].Where(other => other["configuration"] == row["configuration"])
                .Select(each => each.Number("regret"));
            Assert.Equal(regrets.Append(highest - row.Number("net_excess_return_mean")).Max(), row.Number("worst_regret"));
        });
        var robust = configurations.MinBy(row => row.Number("worst_regret"))!;
        Assert.Equal(robust.Number("configuration"), (int)results.Record["robust_configuration"]!);
        Assert.Equal(1, configurations.Sum(row => row.Number("bootstrap_win_share")), 1e-12);
    }

    [Fact]
    public async Task NothingAfterTheHoldOutChangesAStress()
    {
        using var bench = await Create();
        bench.Cut("cut", 0, 18);
        var study = $"hold_out: {Date(18)}\n{Sweep}\nstress: standard";
        var (whole, cut) = (await bench.Run("gap: off", $"data: data\n{study}"), await bench.Run("gap: off", $"data: cut\n{study}"));
        Assert.Equal(whole.Without("stresses"), cut.Without("stresses"));
        Assert.Equal(whole.Without("configurations"), cut.Without("configurations"));
    }

    [Fact]
    public async Task AddingAStressRunsOnlyItsOwnScenariosEvenIfItNeedsAnotherColumn()
    {
        using var bench = await Create();
        var study = $"data: data\n{Sweep}\nstress:\n  dear: {{trading_cost: 0.02}}";
        await bench.Run("alpha_noise: 1", study);
        var wider = await bench.Run("alpha_noise: 1", $"{study}\n  large: {{impact: 1, fund_size: 1e8}}", "--dry-run");
        Assert.Contains("36 scenarios, of which 24 are already stored", wider.Outcome.Out, StringComparison.Ordinal);
        var plain = await bench.Run("alpha_noise: 1, trading_cost: 0.02", $"data: data\n{Sweep}", "--dry-run");
        Assert.Contains("12 scenarios, of which 12 are already stored", plain.Outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task OtherDataHasItsOwnCalendarAndLeavesTheJudgedPeriodsAlone()
    {
        using var bench = await Create();
        bench.Cut("short", 4, 20);
        bench.Copy("weekly", (_, row) => (row["date"] = $"{new DateOnly(2020, 1, 1).AddDays(7 * NumberOf(row)):yyyy-MM-dd}") is not null);
        var results = await bench.Run("gap: off", "data: data\nstress: {short: {data: short}, weekly: {data: weekly}}", "--attribution");
        Assert.Equal(24, (int)results.Record["judged"]!["periods"]!);
        foreach (var row in results["stresses"])
        {
            var plain = await bench.Run("gap: off", $"data: {row["stress"]}");
            Assert.Equal(plain["configurations"][0]["net_excess_return_mean"], row["net_excess_return_mean"]);
            Assert.Equal(row["stress"] == "weekly", row["change"].Length == 0);
        }

        var again = bench.Scratch.Write("again.yaml", (string)results.Record["study"]!);
        var plan = await Commands.Run("run", again, "--data", bench.Scratch["data"], "--dry-run", "--state", bench.Scratch["state"]);
        Assert.Contains($"Study {results.Record["id"]} has 3 scenarios, of which 3 are", plan.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("bare", "data", "it is held to max_sector_active")]
    [InlineData("data", "bare", "its data lacks the columns for max_sector_active")]
    public async Task OtherDataIsHeldToTheLimitsThatItHasColumnsForAndTheStudySaysSo(string own, string other, string warning)
    {
        using var bench = await Create();
        bench.Copy("bare", (table, row) => table != "universe" || row.Remove("sector"));
        var results = await bench.Run("max_sector_active: 0.03", $"data: {own}\nstress: {{vendor: {{data: {other}}}}}");
        var plain = await bench.Run("max_sector_active: 0.03", $"data: {other}");
        Assert.Equal(plain["configurations"][0]["net_excess_return_mean"], results["stresses"][0]["net_excess_return_mean"]);
        Assert.Contains(
            results.Record["warnings"]!.AsArray(), each => $"{each}" == $"The stress 'vendor' is not like for like: {warning}.");
        Assert.Null(results.Record["robust_configuration"]);
    }

    [Fact]
    public async Task ARobustChoiceThatBreaksItsLimitsIsSaidTo()
    {
        using var bench = await Create(skill: "0.3");
        var results = await bench.Run("gap: off", "data: data\nsweep: {max_turnover: [0.001, 2]}\nstress: {dear: {trading_cost: 0.2}}");
        Assert.Matches(@"max_turnover=0.001 \(rank 2\).* Even so, .*breaks its limits in \d+ of its 24 rebalances", results.Outcome.Out);
    }

    [Fact]
    public async Task WindowsThatOverlapOnlyByChanceGiveNoChange()
    {
        using var bench = await Create();
        const string Study = "data: data\nseeds: 4\nstress: {dear: {trading_cost: 0.02}, shorter: {random_window: 9}}";
        var rows = (await bench.Run("random_window: 12", Study))["stresses"];
        Assert.True(rows[0].Number("change") < 0);
        Assert.Equal("", rows[1]["change"]);
    }

    [Fact]
    public async Task TiesSplitAWinPlacebosHaveNoneAndAStressThatChangesNothingSaysSo()
    {
        using var bench = await Create();
        const string Study = "data: data\nseeds: 2\nsweep: {max_sector_active: [0.98, 0.99], alpha_shuffle: [false, true]}";
        var results = await bench.Run("gap: off", $"{Study}\nstress: {{same: {{trading_cost: 0.005}}}}");
        Assert.Equal(["0.5", "", "0.5", ""], results["stresses"].Select(row => row["win_share"]));
        Assert.All(results["stresses"], row => Assert.Equal("0", row["change"]));
        Assert.Contains("tests nothing", results.Outcome.Messages, StringComparison.Ordinal);
        Assert.Equal((16, 8 * 24), (results["summary"].Count, results["periods"].Count));
    }

    [Fact]
    public async Task OneThatFailsUnderAStressIsNotTheRobustChoice()
    {
        using var bench = await Create(skill: "0.3");
        const string Study = """
            data: data
            sweep: {max_weight: [0.06, 0.5]}
            stress: {few: {drop_assets: 0.7, min_names: 2}, none: {max_tracking_error: 0.0001}}
            """;
        const string Loose = "max_sector_active: off, max_size_active: off, max_beta_active: off";
        var results = await bench.Try($"on_infeasible: fail, blend.alpha: -3, {Loose}", Study);
        results.Outcome.FailedWith(1, "under the stress 'few') failed", "The winner failed under 2 of the 2 stresses");
        Assert.Equal((1, 2), ((int)results.Record["best_configuration"]!, (int)results.Record["robust_configuration"]!));
        Assert.Equal("", results["configurations"][0]["worst_regret"]);
        Assert.Contains("under 'few' it failed", results.Outcome.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("half_spread: 0.001, alpha_lag: 2", "",
        "half_spread=0.002 trading_cost=0.01|alpha_lag=3|risk_noise=0.3|drop_assets=0.5|random_window=12")]
    [InlineData("trading_cost: 0, drop_assets: 0.2", "hold_out: 2007-12-05",
        "trading_cost=0.001|alpha_lag=1|risk_noise=0.3|drop_assets=0.6|random_window=6")]
    [InlineData("last_date: 2007-03-28, trading_cost: 0.3", "sweep: {alpha_lag: [0, 1]}", "risk_noise=0.3|drop_assets=0.5")]
    public async Task TheStandardStressesAreScaledToTheStudy(string settings, string rest, string expected)
    {
        using var bench = await Create();
        var results = await bench.Run(settings, $"data: data\nstress: standard\n{rest}");
        var stresses = results.Record["stresses"]!.AsArray()
            .Select(stress => string.Join(' ', stress!["settings"]!.AsObject().Select(pair => $"{pair.Key}={pair.Value}"))).ToList();
        Assert.Equal(expected.Split('|'), stresses);
        Assert.Equal(5 - stresses.Count, results.Outcome.Messages.Split("is left out").Length - 1);
        Assert.Contains("single draw", results.Outcome.Messages, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sweep: {lambda: [1, 2]}\nstress: {bold: {lambda: 9}}", "line 4", "'bold' sets lambda, which the study sweeps")]
    [InlineData("sweep: {m: [{}, {alpha_lag: 1}]}\nstress: {late: {alpha_lag: 2}}", "'late' sets alpha_lag", "sweeps")]
    [InlineData("stress: {few: {max_names: 3}}", "The stress 'few'", "min_names")]
    [InlineData("stress: {wide: {half_spread: spred}}", "The stress 'wide'", "no such column")]
    [InlineData("stress: {long: {random_window: 24}}", "The stress 'long'", "only 24 judged periods")]
    [InlineData("hold_out: 2007-12-05\nstress: {late: {first_date: 2008-01-01}}", "The stress 'late'", "hold_out")]
    [InlineData("stress: {dear: {trading_cost: [0.01, 0.02]}}", "line 3", "a stress of its own")]
    [InlineData("stress: {trading_cost: 0.01}", "line 3", "a name and its settings")]
    [InlineData("stress: {placebo: {alpha_shuffle: true}}", "The stress 'placebo'", "Sweep alpha_shuffle")]
    [InlineData("stress: usual", "line 3", "the word standard")]
    [InlineData("stress: {other: {data: nowhere}}", "nowhere", "")]
    public async Task ABadStressIsRefusedWithItsCause(string study, string first, string second)
    {
        using var bench = await Create();
        (await bench.Try("gap: off", $"data: data\n{study}")).Outcome.FailedWith(2, first, second);
    }

    private static double Excess(List<Dictionary<string, string>> periods)
    {
        return Annual("net_return") - Annual("benchmark_return");

        double Annual(string column) =>
            Math.Pow(periods.Aggregate(1.0, (growth, row) => growth * (1 + row.Number(column))), 13.0 / periods.Count);
    }
}
