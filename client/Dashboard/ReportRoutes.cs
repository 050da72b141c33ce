using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Portfolio.Client.Export;
using Portfolio.Client.Report;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Client.Dashboard;

/// <summary>A study's report and tables, with the bytes that an export writes.</summary>
internal sealed class ReportRoutes(Source source, StudyRoutes studies) : IDisposable
{
    private const string Page = "report.html";

    /// <summary>These may be many gigabytes, so they go straight to whoever asks.</summary>
    private static readonly string[] Streamed = ["periods.csv", "weights.csv"];

    // Its two scripts, and no other.
    private static readonly Lazy<string> Policy = new(() =>
        $"default-src 'none'; script-src {Digest(ReportPage.ChartLibrary())} {Digest(ReportPage.Script())}; style-src 'unsafe-inline'; "
        + "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'self'");

    private readonly Jobs<WrittenReport> _jobs = new(mostKept: 8);
    private readonly Lazy<DirectoryInfo> _scratch = new(() => Directory.CreateTempSubdirectory("portfolio-dashboard-"));

    public async Task Describe(HttpContext context) =>
        await context.Response.SendWhenDone(await JobFor(context), report => Answers.Bytes(new
        {
            ScenariosEnded = report.Ended,
            report.Partial,
            Files = Directory.GetFiles(report.Folder).Select(Path.GetFileName).Concat(Streamed).Order(StringComparer.Ordinal),
        }));

    public async Task File(HttpContext context)
    {
        var (name, response) = ((string)context.Request.RouteValues["file"]!, context.Response);
        if (Streamed.Contains(name))
        {
            await Stream(context, name);
            return;
        }

        var report = await (await JobFor(context)).Result.WaitAsync(context.RequestAborted);
        var path = Array.Find(Directory.GetFiles(report.Folder), each => Path.GetFileName(each) == name);
        await using var file = System.IO.File.OpenRead(path ?? throw new NotFoundException("The report has no such file."));
        if (name == Page)
        {
            (response.ContentType, response.Headers.ContentSecurityPolicy) = ("text/html; charset=utf-8", Policy.Value);
        }
        else
        {
            OfferAsDownload(response, name);
        }

        response.ContentLength = file.Length;
        await file.CopyToAsync(response.Body, context.RequestAborted);
    }

    public void Dispose()
    {
        _jobs.Dispose();
        if (_scratch.IsValueCreated)
        {
            WrittenReport.Remove(_scratch.Value.FullName);
        }
    }

    // A browser hashes a script after it has made its line ends alike.
    private static string Digest(string script) =>
        $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script.Replace("\r\n", "\n").Replace('\r', '\n'))))}'";

    private static void OfferAsDownload(HttpResponse response, string name)
    {
        response.ContentType = name.EndsWith(".csv", StringComparison.Ordinal) ? "text/csv; charset=utf-8" : "application/json";
        response.Headers.ContentDisposition = $"attachment; filename=\"{name}\"";
    }

    private async Task<Job<WrittenReport>> JobFor(HttpContext context)
    {
        var study = (await studies.Latest(context.StudyId())).View;
        // An export gives the data's name, which a study may change when it is submitted again.
        var key = $"{study.Key} {string.Join(' ', study.Info.Data)}";
        return _jobs.For(key, isFinal: !study.IsRunning, study.Info.Ended, job => Write(study.HandleFor(job)));
    }

    private async Task<WrittenReport> Write(StudyHandle study)
    {
        var folder = Path.Combine(_scratch.Value.FullName, Path.GetRandomFileName());
        try
        {
            using var output = new OutputFolder(folder);
            var request = new ExportRequest(folder, WithWeights: false) { WithPeriods = false };
            var results = await new StudyExport(study, request, new Streams(TextWriter.Null, TextWriter.Null)).WriteTo(output);
            return new(folder, results.Study.Ended, results.Study.IsPartial);
        }
        catch (Exception)
        {
            WrittenReport.Remove(folder);
            throw;
        }
    }

    // A failure half way aborts the download, so that a part is never taken for the whole.
    private async Task Stream(HttpContext context, string name)
    {
        var (view, stop) = ((await studies.Latest(context.StudyId())).View, context.RequestAborted);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, source.Closing);
        var study = await StudyReader.Open(new StudyHandle(view.Connection, view.Id, either.Token));
        var isOfWeights = name == "weights.csv";
        using var buffer = new MemoryStream();
        var table = new CsvWriter(buffer, isOfWeights ? PeriodTables.WeightColumns : PeriodTables.PeriodColumns);
        var (tables, repeats) = (isOfWeights ? new PeriodTables(null, table) : new(table, null), new RepeatedScenarios(study.Outline.Plan));
        OfferAsDownload(context.Response, name);
        await StudyReader.Consistently([study], async () =>
        {
            await foreach (var batch in study.ReadAll(withWeights: isOfWeights))
            {
                Array.ForEach(repeats.LeaveOut(batch), tables.Add);
                await Send();
            }

            return true;
        });
        await Send();

        async Task Send()
        {
            tables.Finish();
            await context.Response.Body.WriteAsync(buffer.GetBuffer().AsMemory(0, (int)buffer.Length), stop);
            buffer.SetLength(0);
        }
    }

    private sealed record WrittenReport(string Folder, int Ended, bool Partial) : IDisposable
    {
        public static void Remove(string folder)
        {
            try
            {
                Directory.Delete(folder, recursive: true);
            }
            catch (IOException)
            {
                // It has gone with its parent, or a download on Windows still has it.
            }
        }

        public void Dispose() => Remove(Folder);
    }
}
