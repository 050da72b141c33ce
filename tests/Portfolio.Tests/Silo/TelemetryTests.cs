using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>Reads traces back from the Aspire dashboard.</summary>
[Collection(nameof(Alone))]
public sealed class TelemetryTests : ClusterTest
{
    private Aspire _aspire = null!;

    [Fact]
    public async Task TracesAloneSayWhoseStudyItIsHowFarWhoLeadsAndHowItEnded()
    {
        Require("aspire");
        using var aspire = _aspire = await Aspire.Start(Scratch.Root);
        await Cluster.StartSilo(environment: [("OTEL_EXPORTER_OTLP_ENDPOINT", aspire.Grpc)]);
        await AssertARunningStudyIsFoundAndThenCancelled();

        var data = Path.Combine(await LongStudy.Results(), "../data");
        var file = Scratch.Write("short.yaml", "name: short\nproject: momentum\nhold_out: 2012-01-01\nsweep: {lambda: [2, 10]}\nseeds: 2");
        string[] run = ["run", file, "--data", data, "--set", "min_active_share=0.5", "--set", "min_tracking_error=off"];
        // Nothing is attached, so only the silo can have judged it.
        await AsAda([.. run, "--detach"]);
        var (study, spans) = await UntilSpan("study", "short");
        await AsAda([.. run, "--out", Scratch["out"]]);
        var record = JsonNode.Parse(File.ReadAllText(Scratch["out/study.json"]))!;
        var best = Rows(Scratch["out/configurations.csv"]).Single(row => row["rank"] == "1");
        string[] names = ["study.owner", "study.project", "study.state", "study.outcome", "scenarios.ended", "scenarios.reused"];
        Assert.Equal(
            ["ada", "momentum", "finished", $"{record["outcome"]}", "4", "2"], names.Select(name => study.Tags[$"portfolio.{name}"]));
        Assert.Equal(best["lambda"], study.Tags["portfolio.winner.settings.lambda"]);
        Assert.Equal(best.Number("net_excess_return_mean"), study.Number("portfolio.winner.value"), 1e-12);
        Assert.Equal("portfolio.study.finished", study.Events.Last());
        AssertScenariosAndPeriods(study, spans);

        var again = (await UntilSpan("start study", "short", span => span.TraceId != study.TraceId)).Span;
        Assert.Equal([study.Id, "portfolio.study.attached"], [.. again.Links, .. again.Events]);

        await AsAda(["list"]);
        var services = JsonNode.Parse((await aspire.TryGet("/api/telemetry/resources"))!)!.AsArray();
        Assert.Equal(["portfolio", "portfolio-silo"], services.Select(service => (string)service!["name"]!).Order());
        Assert.Contains($"trace={study.TraceId}", Cluster.Logs, StringComparison.Ordinal);
        await UntilLogged(study, "is submitted by ada");
        await UntilLogged(study, "is finished: 4 of 4");
    }

    // Logs are sent in batches of their own, so they can come after the spans.
    private Task UntilLogged(Span study, string line) => Until(
        async () => (await _aspire.TryGet($"/api/telemetry/logs?traceId={study.TraceId}"))?.Contains(line, StringComparison.Ordinal) == true,
        $"the log line '{line}'");

    private async Task AssertARunningStudyIsFoundAndThenCancelled()
    {
        var file = Scratch.Write("endless.yaml", "name: endless\nsettings: {alpha_noise: 0.2}\nsweep: {lambda: [1, 5]}\nseeds: 5000");
        await AsAda(["run", file, "--detach"]);
        var (progress, spans) = await UntilSpan("study progress", "endless", span => span.Tags.ContainsKey("portfolio.leader.label"));
        Assert.Equal(("ada", "lambda=1"), (progress.Tags["portfolio.study.owner"], progress.Tags["portfolio.leader.label"]));
        Assert.InRange(progress.Number("portfolio.scenarios.ended"), 1, progress.Number("portfolio.scenarios") - 1);
        Assert.DoesNotContain(spans, span => span.Name == "study");

        (await OnCluster("cancel", progress.Tags["portfolio.study"])).Succeeded();
        var study = (await UntilSpan("study", "endless")).Span;
        Assert.Equal(["portfolio.study.new_leader", "portfolio.study.cancelled"], study.Events);
        Assert.Equal("cancelled", study.Tags["portfolio.study.state"]);
        Assert.DoesNotContain("portfolio.study.outcome", study.Tags.Keys);
    }

    private void AssertScenariosAndPeriods(Span study, List<Span> spans)
    {
        var period = spans.First(span => span.Name == "period");
        List<Span> path = [period];
        while (spans.Find(span => span.Id == path[^1].Parent) is { } parent)
        {
            path.Add(parent);
        }

        Assert.Equal(["period", "scenario", "study", "start study", "submit study", "study short"], path.Select(span => span.Name));
        Assert.Equal(["portfolio-silo", "portfolio"], path.Select(span => span.Resource["service.name"]).Distinct());
        Assert.All(path, span => Assert.Subset(span.Resource.Keys.ToHashSet(), new HashSet<string> { "service.version", "host.name" }));
        Assert.All(path[2..], span => Assert.Equal("ada", span.Tags["user.name"]));

        var row = Rows(Scratch["out/periods.csv"])
            .Single(row => row["scenario"] == path[1].Tags["portfolio.scenario"] && row["date"] == period.Tags["portfolio.date"]);
        Assert.Equal((row["status"], row["iterations"]), (period.Tags["portfolio.status"], period.Tags["portfolio.rounds"]));
        Assert.Contains("portfolio.gap_bp", period.Tags.Keys);

        var scenarios = spans.Where(span => span.Name == "scenario").OrderBy(span => span.Number("portfolio.configuration")).ToList();
        var configurations = Rows(Scratch["out/configurations.csv"]).OrderBy(each => each.Number("configuration")).ToList();
        Assert.Equal(configurations.Select(each => (each["lambda"], (string?)study.Id)),
            scenarios.Select(span => (span.Tags["portfolio.settings.lambda"], span.Parent)));
        Assert.All(configurations.Zip(scenarios), pair =>
            Assert.Equal(pair.First.Number("net_sharpe_mean"), pair.Second.Number("portfolio.result.net_sharpe"), 1e-12));
        Assert.All(scenarios, span => Assert.StartsWith("127.0.0.1:", span.Tags["portfolio.silo"], StringComparison.Ordinal));
        Assert.All(scenarios, span => Assert.Contains("optimal", span.Tags["portfolio.periods.status"], StringComparison.Ordinal));
    }

    private async Task AsAda(string[] arguments)
    {
        using var client = new ChildProcess(
            [.. ChildProcess.Portfolio, .. arguments, "--cluster", Cluster.Address],
            [("OTEL_EXPORTER_OTLP_ENDPOINT", _aspire.Http), ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"), ("PORTFOLIO_USER", "ada")]);
        Assert.DoesNotContain("Telemetry", (await client.Finished()).Succeeded().Messages, StringComparison.Ordinal);
    }

    // By the study's name alone, with all the spans of its trace.
    private async Task<(Span Span, List<Span> Trace)> UntilSpan(string name, string study, Func<Span, bool>? condition = null)
    {
        var (found, spans) = ((Span?)null, new List<Span>());
        await Until(
            async () =>
            {
                var text = await _aspire.TryGet($"/api/telemetry/traces?search={study}");
                Assert.DoesNotContain(LocalCluster.Password, text ?? "", StringComparison.Ordinal);
                spans = Span.AllIn(text);
                found = spans.Find(span =>
                    span.Name == name && span.Tags["portfolio.study.name"] == study && condition?.Invoke(span) != false);
                return found is not null;
            },
            $"the span '{name}'");
        return (found!, spans.FindAll(span => span.TraceId == found!.TraceId));
    }
}
