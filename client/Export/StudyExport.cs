using Portfolio.Client.Report;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core.Files;
using Portfolio.Core.Markets;
using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Export;

/// <summary>Writes a study's tables, record and report, and says what they show.</summary>
internal sealed class StudyExport(StudyHandle handle, ExportRequest request, Streams streams)
{
    /// <summary>Those that this process has already read, by their hashes.</summary>
    public IReadOnlyDictionary<string, Market> Markets { get; init; } = new Dictionary<string, Market>();

    public async Task<StudyResults> WriteTo(OutputFolder output)
    {
        var (study, files) = (await StudyReader.Open(handle, Markets), new TableFiles(request.Format, output));
        StudyResults results;
        try
        {
            results = await Write(study, files, output);
        }
        catch (DamageException)
        {
            // What a deletion has taken is no damage.
            await study.RequireUnchanged();
            throw;
        }

        var stale = files.LeftByEarlierRuns();
        await study.RequireUnchanged();
        output.Commit();

        new ResultsText(results).Print(streams);
        stale.ForEach(path => streams.Warning($"{path} is from an earlier run, and was left as it is."));
        streams.Status($"Results are in {output.Folder}. Open {Path.Combine(output.Folder, "report.html")} to read them.");
        streams.Event("results", () => new()
        {
            ["id"] = handle.Id,
            ["folder"] = Path.GetFullPath(output.Folder),
            ["verdict"] = results.Verdict.InBrief,
            ["tables"] = files.Describe(),
            ["outcome"] = results.Verdict.OutcomeName,
        });
        return results;
    }

    private async Task<StudyResults> Write(StudyReader study, TableFiles files, OutputFolder output)
    {
        using var scratch = output.Scratch();
        var (judge, incidents) = (new StudyJudge(study, scratch), new Incidents());
        var tables = new ResultTables(study.Outline, request.WithWeights, files);
        var repeats = new RepeatedScenarios(study.Outline.Plan);
        var attribution = request.WithAttribution ? new AttributionTable(study, files) : null;
        await foreach (var batch in study.ReadAll(withWeights: request.WithWeights || request.WithAttribution))
        {
            // Writing the numbers takes longest, so judging goes on beside it. The wait runs it here if no thread was free.
            var judging = Task.Run(() => Array.ForEach(batch, judge.Add));
            var distinct = repeats.LeaveOut(batch);
            Array.ForEach(batch, tables.AddSummary);
            Array.ForEach(distinct, tables.AddPeriods);
            Array.ForEach(batch, incidents.Add);
            judging.GetAwaiter().GetResult();
            if (attribution is not null)
            {
                await attribution.Add(distinct);
            }
        }

        var results = await judge.Conclude();
        tables.Finish();
        ConfigurationTable.Write(results, files);
        if (results.Stresses is not [])
        {
            StressTable.Write(results, files);
        }

        attribution?.Finish();
        var record = StudyRecord.Of(results);
        StudyRecord.Write(record, output.Create("study.json"));
        var details = await ScenarioDetails.Read(study, results);
        ReportPage.Write(new ReportData(results, details, incidents).ToJson(record), output.Create("report.html"));
        return results;
    }
}
