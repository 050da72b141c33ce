using System.Text;

namespace Portfolio.Client.Report;

/// <summary>Assembles report.html: the page, its styles, the charting library, our scripts and the data, in one file.</summary>
internal static class ReportPage
{
    /// <summary>Those that know nothing of the report's data, and so can serve another page.</summary>
    public static readonly string[] SharedScripts = ["format.js", "paths.js", "charts.js", "timelines.js", "heatmap.js"];

    private static readonly string[] OwnScripts =
    [
        "data.js", "tables.js", "verdict.js", "capacity.js", "ranking.js", "overlay.js", "sweep.js", "stresses.js", "winner.js",
        "positions.js", "configuration.js", "risk.js", "limits.js", "main.js",
    ];

    public static string ChartLibrary() =>
        $"/* Apache ECharts, from Vizor.ECharts. Apache License 2.0, The Apache Software Foundation. */\n{Resource("echarts.js")}";

    public static string Script() => $"\n\"use strict\";\n{string.Concat(SharedScripts.Concat(OwnScripts).Select(Resource))}";

    /// <param name="json">With '&lt;' escaped, so that no name can end its script element.</param>
    /// <param name="stream">Left open.</param>
    public static void Write(string json, Stream stream)
    {
        var page = Resource("report.html").Split("<!--insert-->");
        string[] parts =
        [
            page[0], $"<style>\n{Resource("report.css")}</style>", page[1],
            $"<script id=\"data\" type=\"application/json\">{json}</script>\n",
            $"<script>{ChartLibrary()}</script>\n", $"<script>{Script()}</script>", page[2],
        ];
        Array.ForEach(parts, part => stream.Write(Encoding.UTF8.GetBytes(part)));
    }

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
