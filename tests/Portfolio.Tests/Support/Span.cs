using System.Globalization;
using System.Text.Json.Nodes;

namespace Portfolio.Tests.Support;

/// <summary>A span as the Aspire dashboard gives it back.</summary>
/// <param name="Json">In OTLP's form.</param>
/// <param name="Resource">Its process's attributes.</param>
internal sealed record Span(JsonNode Json, Dictionary<string, string> Resource)
{
    public string Id => (string)Json["spanId"]!;

    public string TraceId => (string)Json["traceId"]!;

    public string? Parent => (string?)Json["parentSpanId"];

    public string Name => (string)Json["name"]!;

    public Dictionary<string, string> Tags { get; } = TagsOf(Json);

    public IEnumerable<string> Events => (Json["events"]?.AsArray() ?? []).Select(each => (string)each!["name"]!);

    public IEnumerable<string> Links => (Json["links"]?.AsArray() ?? []).Select(each => (string)each!["spanId"]!);

    public static List<Span> AllIn(string? json) =>
    [
        .. from resource in JsonNode.Parse(json ?? "{}")!["data"]?["resourceSpans"]?.AsArray() ?? []
           from scope in resource!["scopeSpans"]!.AsArray()
           from span in scope!["spans"]!.AsArray()
           select new Span(span!, TagsOf(resource["resource"]!)),
    ];

    public double Number(string tag) => double.Parse(Tags[tag], CultureInfo.InvariantCulture);

    private static Dictionary<string, string> TagsOf(JsonNode owner) => (owner["attributes"]?.AsArray() ?? [])
        .ToDictionary(tag => (string)tag!["key"]!, tag => tag!["value"]!.AsObject().FirstOrDefault().Value?.ToString() ?? "");
}
