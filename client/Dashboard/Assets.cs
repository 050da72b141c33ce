using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Portfolio.Client.Report;

namespace Portfolio.Client.Dashboard;

/// <summary>The page, its styles and its scripts, all from inside the command.</summary>
internal static class Assets
{
    public const string SignIn = "sign-in.html";

    private static readonly string[] OwnScripts =
        ["dom.js", "words.js", "live.js", "studies.js", "study.js", "report.js", "compare.js", "cluster.js", "main.js"];

    private static readonly Dictionary<string, Lazy<Asset>> All = new()
    {
        ["index.html"] = Lazily("text/html", () => Own("index.html")),
        [SignIn] = Lazily("text/html", () => Own(SignIn)),
        ["dashboard.css"] = Lazily("text/css", () => Own("dashboard.css")),
        ["echarts.js"] = Lazily("text/javascript", ReportPage.ChartLibrary),
        ["dashboard.js"] = Lazily("text/javascript", Script),
    };

    /// <summary>Every view is this one page, whose script looks at the address.</summary>
    public static Task Page(HttpContext context) => Send(context, "index.html");

    public static Task Named(HttpContext context) => Send(context, (string)context.Request.RouteValues["name"]!);

    public static Task Send(HttpContext context, string name)
    {
        var asset = All.GetValueOrDefault(name)?.Value ?? throw new NotFoundException("There is no such file.");
        var response = context.Response;
        if (response.StatusCode == StatusCodes.Status200OK)
        {
            (response.Headers.ETag, response.Headers.CacheControl) = (asset.Tag, "private, no-cache");
            if (context.Request.Headers.IfNoneMatch == asset.Tag)
            {
                response.StatusCode = StatusCodes.Status304NotModified;
                return Task.CompletedTask;
            }
        }

        (response.ContentType, response.ContentLength) = ($"{asset.Type}; charset=utf-8", asset.Bytes.Length);
        return response.Body.WriteAsync(asset.Bytes, context.RequestAborted).AsTask();
    }

    private static string Own(string name) => ReportPage.Resource($"dashboard/{name}");

    private static string Script() =>
        $"\"use strict\";\n{string.Concat(ReportPage.SharedScripts.Select(ReportPage.Resource).Concat(OwnScripts.Select(Own)))}";

    private static Lazy<Asset> Lazily(string type, Func<string> read) => new(() => new Asset(type, Encoding.UTF8.GetBytes(read())));

    private sealed record Asset(string Type, byte[] Bytes)
    {
        public string Tag { get; } = $"\"{Convert.ToHexStringLower(SHA256.HashData(Bytes), 0, 8)}\"";
    }
}
