using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Portfolio.Core;
using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>It listens to every span of the process.</summary>
[Collection(nameof(Alone))]
public sealed partial class SealTests
{
    private const int LastSeen = 28;

    private static readonly Lazy<Task<SortedDictionary<string, string>>> Unchanged = new(() => Outputs("none", "project: p"));

    [Theory]
    [InlineData("reversed")]
    [InlineData("ruinous")]
    [InlineData("missing")]
    public async Task NoOutputDependsOnAReturnAfterTheSeal(string change)
    {
        Suite.OnlyIfFull();
        var (usual, changed) = (await Unchanged.Value, await Outputs(change, "project: p"));
        Assert.Equal(usual.Keys, changed.Keys);
        Assert.All(usual, output => Assert.Equal($"{output.Key}\n{output.Value}", $"{output.Key}\n{changed[output.Key]}"));
        Assert.Contains("portfolio.result.net_sharpe=", usual["spans"], StringComparison.Ordinal);
        Assert.Contains($"portfolio.date={Date(LastSeen - 1)}", usual["spans"], StringComparison.Ordinal);
        Assert.All(usual.Values, text => Assert.DoesNotContain(Date(LastSeen + 1), text, StringComparison.Ordinal));
    }

    [Fact]
    public async Task WithNoProjectTheSameChangeShowsEverywhereButInTheLeader()
    {
        Suite.OnlyIfFull();
        var (usual, changed) = (await Outputs("none", ""), await Outputs("reversed", ""));
        Assert.All(["run", "periods.csv", "study.json", "report.html"], name => Assert.NotEqual(usual[name], changed[name]));
        Assert.Equal(usual["list"], changed["list"]);
    }

    private static string Changed(string change, Dictionary<string, string> row) => change switch
    {
        "reversed" => Text.Of(0.01 - row.Number("return")),
        "ruinous" => "-1",
        "missing" => "",
        _ => row["return"],
    };

    private static async Task<SortedDictionary<string, string>> Outputs(string change, string project)
    {
        using var bench = await Create(periods: 34, skill: "0.6");
        bench.Copy("own", (table, row) =>
            table != "returns" || NumberOf(row) <= LastSeen || (row["return"] = Changed(change, row)) is not null);
        var spans = new ConcurrentBag<string>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == Instruments.Spans.Name,
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            // How often progress is told depends on the clock. Its figures are those of the study's own span.
            ActivityStopped = span => spans.Add(span.OperationName == "study progress" ? "" : Describe(span)),
        };
        ActivitySource.AddActivityListener(listener);
        var study = $"name: s\ndata: own\n{project}\nhold_out: {Date(LastSeen)}\nsweep: {{lambda: [1, 25]}}\nseeds: 2";
        var results = await bench.Try("alpha_noise: 0.3", $"{study}\nstress: {{dear: {{trading_cost: 0.02}}}}", "--attribution");
        var outputs = new SortedDictionary<string, string> { ["run"] = Said(results.Outcome) };
        string[][] commands =
        [
            ["list", "--json"], ["status", "s"], ["show", "s"], ["verdict", "--project", "p"], ["verdict", "--project", "p", "--json"],
            ["rebalance", "--study", "s", "--date", "latest"], ["cancel", "s"],
        ];
        foreach (var (number, command) in commands.Index())
        {
            outputs[number == 0 ? command[0] : string.Join(' ', command)] = Said(await bench.Do(command));
        }

        foreach (var path in Directory.GetFiles(results.Folder))
        {
            outputs[Path.GetFileName(path)] = Plain(File.ReadAllText(path));
        }

        outputs["spans"] = string.Join('\n', spans.Where(span => span.Length > 0).Select(Plain).Order(StringComparer.Ordinal));
        using var dashboard = await DashboardProcess.Start(["--state", bench.Scratch["state"]]);
        var id = results.Record["id"];
        string[] routes = [$"studies/{id}", $"studies/{id}/heat-map", $"compare?a={id}&b={id}&b_configuration=2"];
        foreach (var route in routes)
        {
            var answer = await dashboard.Json($"api/{route}");
            // These depend on the clock.
            answer["results"]?.AsObject().Remove("solving_seconds");
            answer["results"]?.AsObject().Remove("costliest");
            outputs[Plain(route)] = Plain(answer.ToJsonString());
        }

        return outputs;

        string Said(Outcome outcome) => Plain($"{outcome.ExitCode}\n{outcome.Out}\n{Progress().Replace(outcome.Messages, "")}");

        string Plain(string text) => IdsAndTimes().Replace(text.Replace(bench.Scratch.Root, "", StringComparison.Ordinal), "#");
    }

    private static string Describe(Activity span) => $"{span.OperationName} {span.Status} {span.StatusDescription} " + string.Join(
        ' ',
        span.TagObjects.Where(tag => tag.Key != "portfolio.silo")
            .Select(tag => $"{tag.Key}={(tag.Value is Array values ? string.Join(',', values.Cast<object>()) : tag.Value)}")
            .Concat(span.Events.Select(each => each.Name).Where(name => name != "portfolio.study.new_leader")));

    // Ids are hashes of the data.
    [GeneratedRegex(@"(?<![\d.])\b([0-9a-f]{12}|[0-9a-f]{20}|[0-9a-f]{32,})\b|\d{4}-\d\d-\d\d[ T]\d\d:\d\d[\d:.+Z]*")]
    private static partial Regex IdsAndTimes();

    [GeneratedRegex(@"^.*\d+ of \d+ scenarios.*\n", RegexOptions.Multiline)]
    private static partial Regex Progress();
}
