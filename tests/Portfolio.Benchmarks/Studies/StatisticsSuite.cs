using System.Diagnostics;
using Portfolio.Client.Export;
using Portfolio.Client.Terminal;
using Portfolio.Core.Files;
using Portfolio.Core.Studies;
using Portfolio.Peers;
using Portfolio.Silo.Embedded;

namespace Portfolio.Benchmarks.Studies;

/// <summary>The export of 10,000 cheap backtests, each a configuration of its own. It holds all the statistics, and the tables and report besides.</summary>
internal static class StatisticsSuite
{
    public static async Task Run()
    {
        using var scratch = new Scratch();
        await using var connection = await EmbeddedSilo.Start(scratch["state"], Environment.ProcessorCount);
        var workload = new Workload(SharedData.Sp500, seeds: 1, Steps("lambda", 4, 0.02), Steps("turnover_penalty", 0.0005, 0.000005));
        var started = Stopwatch.GetTimestamp();
        var study = await Workload.Finish(connection, workload.Next());
        var sweeping = Stopwatch.GetElapsedTime(started).TotalSeconds;
        using var output = new OutputFolder(scratch["out"]);
        await new StudyExport(study, new ExportRequest(output.Folder, WithWeights: false), new Streams(TextWriter.Null, TextWriter.Null)).WriteTo(output);
        var exporting = Stopwatch.GetElapsedTime(started).TotalSeconds - sweeping;
        Measure.Header("Scenarios", "Sweep, s", "Statistics, tables and report, s", "Share", "Report, MB");
        Measure.Row($"{workload.Scenarios:N0}", $"{sweeping:F0}", $"{exporting:F1}", $"{100 * exporting / sweeping:F1}%", $"{new FileInfo(scratch["out/report.html"]).Length / 1e6:F1}");
    }

    private static Axis Steps(string setting, double first, double step) => Axis.Of(setting, Enumerable.Range(0, 100).Select(i => $"{first + (i * step):0.######}"));
}
