using System.Text;

namespace Portfolio.Client.Report;

/// <summary>Assembles report.html: the page, its styles, the charting library, our scripts and the data, in one file.</summary>
internal static class ReportPage
{
    private static readonly string[] Scripts =
    [
        "data.js", "format.js", "tables.js", "paths.js", "charts.js", "timelines.js", "verdict.js", "capacity.js", "ranking.js",
        "overlay.js", "sweep.js", "stresses.js", "winner.js", "positions.js", "configuration.js", "risk.js", "limits.js", "main.js",
    ];

    /// <param name="json">With '&lt;' escaped, so that no name can end its script element.</param>
    /// <param name="stream">Left open.</param>
    public static void Write(string json, Stream stream)
    {
        var page = Resource("report.html").Split("<!--insert-->");
        string[] parts =
        [
            page[0], $"<style>\n{Resource("report.css")}</style>", page[1],
            $"<script id=\"data\" type=\"application/json\">{json}</script>\n",
            $"<script>/* Apache ECharts, from Vizor.ECharts. Apache License 2.0, The Apache Software Foundation. */\n{Resource("echarts.js")}</script>\n",
            $"<script>\n\"use strict\";\n{string.Concat(Scripts.Select(Resource))}</script>", page[2],
        ];
        Array.ForEach(parts, part => stream.Write(Encoding.UTF8.GetBytes(part)));
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
