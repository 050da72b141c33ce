using System.Text;
using System.Text.Json.Nodes;
using Portfolio.Client.Commands;
using Portfolio.Client.Terminal;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Client;

/// <summary>--messages json, as docs/events.md has it.</summary>
public sealed class EventTests
{
    [Fact]
    public async Task AStudyFromStandardInputTellsAllInEvents()
    {
        using var bench = await StudyBench.Create(periods: 3);
        var (exitCode, events) = await Run(bench, "seeds: 2");
        Assert.Equal(0, exitCode);
        Assert.Equal(["start", "warning", "plan", "submitting", "status", "progress", "results"], events.Select(NameOf).Distinct());
        var (progress, results) = (events.FindLast(each => NameOf(each) == "progress")!, events[^1]);
        Assert.Equal((2, 2, 1.0), ((int)progress["ended"]!, (int)progress["scenarios"]!, (double)progress["share"]!));
        var periods = results["tables"]!["periods"]!;
        Assert.Equal(
            Commands.Rows(Path.Combine((string)results["folder"]!, (string)periods["file"]!))[0].Keys,
            periods["columns"]!.AsObject().Select(column => column.Key));
    }

    [Fact]
    public async Task EveryConfigurationThatContradictsItselfIsListed()
    {
        using var bench = await StudyBench.Create(periods: 3);
        var (exitCode, events) = await Run(bench, "sweep: {g: [{min_names: 30}, {min_names: 9}, {max_names: 5}]}");
        Assert.Equal((2, "error"), (exitCode, NameOf(events[^1])));
        Assert.Equal("[1,3]", events.Single(each => NameOf(each) == "refused")["configurations"]!.ToJsonString());
    }

    [Fact]
    public async Task AMistakeInUsageIsAnEventToo()
    {
        var outcome = await Commands.Run("list", "--messages", "json", "--stat", "x");
        Assert.Equal(["start", "error"], Events(outcome.Messages).Select(NameOf));
    }

    private static string NameOf(JsonNode each) => (string)each["event"]!;

    private static List<JsonNode> Events(string messages) => [.. messages.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!)];

    private static async Task<(int ExitCode, List<JsonNode> Events)> Run(StudyBench bench, string rest)
    {
        using var study = new MemoryStream(Encoding.UTF8.GetBytes($"settings: {{{StudyBench.Limits}}}\n{rest}"));
        using var messages = new StringWriter();
        var exitCode = await Cli.Run(
            ["run", "-", "--messages", "json", "--data", bench.Scratch["data"],
                "--state", bench.Scratch["state"], "--out", bench.Scratch["out"]],
            new Streams(TextWriter.Null, messages) { OpenInput = () => study },
            Commands.Token);
        return (exitCode, Events(messages.ToString()));
    }
}
