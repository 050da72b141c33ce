using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>docs/research.md, as a reader would follow it.</summary>
public sealed partial class WalkthroughTests
{
    [Fact]
    public async Task ItsCommandsLeadFromTwoSignalsToAHeldOutAnswer()
    {
        Suite.OnlyIfFull();
        using var scratch = new Scratch();
        foreach (Match block in Blocks().Matches(File.ReadAllText(Path.Combine(SharedData.Checkout, "docs/research.md"))))
        {
            if (block.Groups["file"].Success)
            {
                scratch.Write(block.Groups["file"].Value, block.Groups["text"].Value);
                continue;
            }

            var words = block.Groups["text"].Value.Trim().Split(' ');
            var placed = words.Zip(words[1..], (before, word) => before is "--out" or "run" ? scratch[word] : word);
            (await Run([.. placed, .. words[1] == "run" ? ["--state", scratch["state"]] : Array.Empty<string>()])).Succeeded();
        }

        var record = JsonNode.Parse(File.ReadAllText(scratch["blend/study.json"]))!;
        Assert.Equal((12, 5), ((int)record["trials"]!, (int)record["placebos"]!["shuffles"]!));
        Assert.Equal((91, 39), ((int)record["judged"]!["periods"]!, (int)record["held_out"]!["periods"]!));
        Assert.Equal(
            ["alpha", "value", "their blend"],
                record["winner"]!["signals"]!.AsArray().Select(figure => (string)figure!["signal"]!).Distinct());
        Assert.True(File.Exists(scratch["blend/attribution.csv"]));
        var stressed = JsonNode.Parse(File.ReadAllText(scratch["fragile/study.json"]))!;
        Assert.Equal((double)record["p_value"]!, (double)stressed["p_value"]!);
        Assert.Equal(4 * 12, Rows(scratch["fragile/stresses.csv"]).Count);
    }

    [GeneratedRegex(@"(Save this as `(?<file>[^`]+)`:\s+)?```\w+\n(?<text>[^`]+)```")]
    private static partial Regex Blocks();
}
