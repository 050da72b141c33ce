using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

[Collection(nameof(Alone))]
public sealed class TelemetryTests : ClusterTest
{
    [Fact]
    public async Task AStudyCanBeFollowedFromTheClientToAPeriodOnASilo()
    {
        Require("aspire");
        using var dashboard = await Dashboard.Start(Scratch.Root);
        await Cluster.StartSilo(environment: [("OTEL_EXPORTER_OTLP_ENDPOINT", dashboard.Grpc)]);
        using var client = new ChildProcess(
            [.. ChildProcess.Portfolio, "run", await LongStudy.File(), "--set", "method=certified", "--cluster", Cluster.Address, "--out", Scratch["out"]],
            [("OTEL_EXPORTER_OTLP_ENDPOINT", dashboard.Http), ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf")]);
        var id = (await client.Finished()).Succeeded().Messages.Split("Study ")[1].Split(' ')[0];
        var traceId = (await UntilStatus(id, _ => true, "its status")).TraceId;

        var (text, spans) = ("", new Dictionary<string, Span>());
        await Until(
            async () =>
            {
                spans = Span.AllIn(text = await dashboard.TryGet($"/api/telemetry/traces/{traceId}") ?? "{}").ToDictionary(span => span.Id);
                return spans.Values.Any(span => span.Name == "study");
            },
            "the study's span");

        var period = spans.Values.First(span => span.Name == "period");
        List<Span> path = [period, spans[period.Parent!], spans[spans[period.Parent!].Parent!]];
        path.Add(spans[path[^1].Parent!]);
        Assert.Equal(["period on portfolio-silo", "scenario on portfolio-silo", "start study on portfolio-silo", "submit study on portfolio"], path.Select(span => $"{span.Name} on {span.Service}"));

        var row = Rows(Scratch["out/periods.csv"]).Single(row => row["scenario"] == path[1].Tags["portfolio.scenario"] && row["date"] == period.Tags["portfolio.date"]);
        Assert.Equal((row["status"], row["iterations"]), (period.Tags["portfolio.status"], period.Tags["portfolio.rounds"]));
        Assert.Contains("portfolio.gap_bp", period.Tags.Keys);

        var scenarios = spans.Values.Where(span => span.Name == "scenario").ToList();
        Assert.Equal(Rows(Scratch["out/summary.csv"]).Select(each => (each["scenario"], each["lambda"])).Order(), scenarios.Select(span => (span.Tags["portfolio.scenario"], span.Tags["portfolio.settings.lambda"])).Order());
        Assert.All(scenarios, span => Assert.True(span.Tags["portfolio.silo"].StartsWith("127.0.0.1:", StringComparison.Ordinal) && span.Tags["portfolio.periods.status"].Contains("optimal", StringComparison.Ordinal)));
        Assert.InRange(spans.Values.Count(span => span.Name == "period"), 270, 4000);
        Assert.DoesNotContain(LocalCluster.Password, text, StringComparison.Ordinal);

        Assert.Contains($"trace={traceId}", Cluster.Logs, StringComparison.Ordinal);
        await Until(async () => (await dashboard.TryGet($"/api/telemetry/logs?traceId={traceId}"))?.Contains("is at work here", StringComparison.Ordinal) == true, "the log in the dashboard");
    }

    private sealed record Span(string Id, string? Parent, string Name, string Service, Dictionary<string, string> Tags)
    {
        public static IEnumerable<Span> AllIn(string json) =>
            from resource in JsonNode.Parse(json)!["data"]?["resourceSpans"]?.AsArray() ?? []
            from scope in resource!["scopeSpans"]!.AsArray()
            from span in scope!["spans"]!.AsArray()
            select new Span((string)span!["spanId"]!, (string?)span["parentSpanId"], (string)span["name"]!, TagsOf(resource["resource"]!)["service.name"], TagsOf(span));

        private static Dictionary<string, string> TagsOf(JsonNode owner) =>
            owner["attributes"]!.AsArray().ToDictionary(tag => (string)tag!["key"]!, tag => tag!["value"]!.AsObject().First().Value!.ToString());
    }
}
