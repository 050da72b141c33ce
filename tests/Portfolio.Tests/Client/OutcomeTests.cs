using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>study.json's outcome, which the terminal leads with.</summary>
public sealed class OutcomeTests
{
    [Theory]
    [InlineData("no_verdict", "under 12 periods", "last_date: 2007-08-15", "")]
    [InlineData("no_verdict", "on 2007-01-03 the backtest failed", "max_weight: tiny, on_infeasible: fail", "")]
    [InlineData("could_be_luck", "trailed its benchmark", "alpha: off, blend.alpha: -1", "")]
    [InlineData("could_be_luck", "in the 14 held-out periods this backtest trailed", "alpha: off, blend.alpha: -1", "hold_out: 2008-12-31")]
    [InlineData("significant", "nothing was held out", "", "")]
    [InlineData("held_up", "in the 14 held-out periods", "", "hold_out: 2008-12-31")]
    [InlineData("did_not_hold", "trailed its benchmark", "alpha: turned", "hold_out: 2008-12-31")]
    [InlineData("did_not_hold", "of the 4 seeds still running", "max_weight: cap, drop_assets: 0.3, on_infeasible: fail",
        "hold_out: 2008-12-31\nseeds: 4")]
    public async Task EachKindOfStudyHasItsOutcome(string outcome, string news, string settings, string rest)
    {
        using var bench = await Create(periods: 40, skill: "0.5");
        bench.Copy("more", (table, row) =>
        {
            if (table == "universe")
            {
                row["turned"] = $"{row.Number("alpha") * (NumberOf(row) < 26 ? 1 : -1)}";
                row["tiny"] = "0.001";
                row["cap"] = NumberOf(row) >= 38 && string.CompareOrdinal(row["asset"], "S0000013") > 0 ? "0" : "1";
            }

            return true;
        });
        var results = await bench.Try($"max_sector_active: off, max_size_active: off, max_beta_active: off, {settings}",
            $"data: more\n{rest}");
        var headline = results.Outcome.Out.Split('\n')[0];
        Assert.Equal(outcome, (string)results.Record["outcome"]!);
        Assert.StartsWith($"{outcome.Replace('_', ' ')}: ", headline, StringComparison.OrdinalIgnoreCase);
        Assert.Contains(news, headline, StringComparison.Ordinal);
    }

    [Fact]
    public async Task APartialStudyHasNoVerdict()
    {
        using var scratch = new Scratch();
        ReleasedStores.UnpackInto(scratch);
        var export = await Commands.Run("export", ReleasedStores.HalfDone, "--state", scratch["embedded"], "--out", scratch["out"]);
        Assert.Equal("no_verdict", (string)new Results(scratch["out"], export.Succeeded()).Record["outcome"]!);
        Assert.StartsWith("No verdict yet, with 2 of ", export.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ACheaperWorldIsNotOfferedAsABetterChoice()
    {
        using var bench = await Create();
        var warnings = (await bench.Run("", "data: data\nsweep: {trading_cost: [0.001, 0.005, 0.01]}")).Record["warnings"]!.AsArray();
        Assert.Contains(
            "kindest assumption that was tried: trading_cost=0.001", (string)Assert.Single(warnings)!, StringComparison.Ordinal);
    }
}
