using System.Text.Json.Nodes;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>The verdict through the whole command, on generated markets of known skill, with and without needless configurations.</summary>
internal static class SkillSuite
{
    private static readonly string[] Tried =
    [
        .. from lambda in new[] { 1, 5, 25 }
           from penalty in new[] { 0.001, 0.002 }
           select $"lambda: {lambda}, turnover_penalty: {penalty}",
    ];

    private static readonly string[] Hopeless = ["lambda: 25, trading_cost: 0.1", "lambda: 5, trading_cost: 0.2"];

    /// <summary>A budget that is never reached makes another configuration with the same returns.</summary>
    private static readonly string[] Duplicates = [.. Tried[3..].Select(point => $"{point}, iterations: 20001")];

    public static async Task Run()
    {
        Measure.Header(
            "Skill", "Trading cost", "Markets", "Significant", "By the deflated ratio", "With 2 hopeless", "By the deflated ratio",
            "Largest move of p with 2 hopeless", "With 3 duplicates");
        foreach (var (skill, cost, markets) in new[] { (0, 0.005, 40), (0, 0, 40), (0.04, 0.005, 24), (0.1, 0.005, 6) })
        {
            var found = new List<(Finding Plain, Finding WithHopeless, Finding WithDuplicates)>();
            for (var seed = 1; seed <= markets; seed++)
            {
                using var scratch = new Scratch();
                await Measure.Command(["generate", "--skill", $"{skill}", "--seed", $"{seed}", "--out", scratch["data"]]);
                found.Add((await Study(scratch, cost, []), await Study(scratch, cost, Hopeless), await Study(scratch, cost, Duplicates)));
            }

            Measure.Row(
                $"{skill}", $"{cost}", $"{markets}",
                $"{found.Count(each => each.Plain.PValue < 0.05)}", $"{found.Count(each => each.Plain.Deflated >= 0.95)}",
                $"{found.Count(each => each.WithHopeless.PValue < 0.05)}", $"{found.Count(each => each.WithHopeless.Deflated >= 0.95)}",
                $"{found.Max(each => Math.Abs(each.WithHopeless.PValue - each.Plain.PValue)):F4}",
                $"{found.Max(each => Math.Abs(each.WithDuplicates.PValue - each.Plain.PValue)):F4}");
        }
    }

    private static async Task<Finding> Study(Scratch scratch, double cost, string[] more)
    {
        var points = string.Join(", ", Tried.Concat(more).Select(point => $"{{{point}}}"));
        var study = scratch.Write("study.yaml", $"data: data\nsettings: {{trading_cost: {cost}}}\nsweep: {{tried: [{points}]}}");
        await Measure.Command(["run", study, "--state", scratch["state"], "--out", scratch["out"]]);
        var record = JsonNode.Parse(File.ReadAllText(scratch["out/study.json"]))!;
        return new Finding((double)record["p_value"]!, (double)record["deflated_sharpe"]!);
    }

    private sealed record Finding(double PValue, double Deflated);
}
