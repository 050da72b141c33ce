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

    /// <summary>Whether a study that has not ended is refused, and not written in part.</summary>
    public bool MustBeWhole { get; init; }

    public Task<StudyResults> WriteTo(OutputFolder output) => Failovers.ReadPast(handle, () => WriteOnce(output));

    private async Task<StudyResults> WriteOnce(OutputFolder output)
    {
        output.Discard();
        if (request.Reveals && !await handle.Reveal())
        {
            streams.Warning("--reveal changes nothing here: only a study with a project and a hold_out is sealed.");
        }

        var (study, files) = (await StudyReader.Open(handle), new TableFiles(request.Format, output));
        if (MustBeWhole && study.Outline.IsPartial)
        {
            throw RefusedException.ChangedWhileRead(handle.Id);
        }

        Markets.ToList().ForEach(market => study.Markets.Add(market.Key, market.Value));
        var results = await StudyReader.Consistently([study], () => Write(study, files, output));
        var stale = files.LeftByEarlierRuns();
        output.Commit();

        if (!study.Outline.IsPartial)
        {
            await handle.Note(VerdictNotes.Of(results, study.Basis));
        }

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
        var summary = new SummaryTable(study.Outline, files);
        var periods = new PeriodTables(
            request.WithPeriods ? files.Open("periods", PeriodTables.PeriodColumns) : null,
            request.WithWeights ? files.Open("weights", PeriodTables.WeightColumns) : null);
        var repeats = new RepeatedScenarios(study.Outline.Plan);
        var attribution = request.WithAttribution ? new AttributionTable(study, files) : null;
        await foreach (var batch in study.ReadAll(withWeights: request.WithWeights || request.WithAttribution))
        {
            // Writing the numbers takes longest, so judging goes on beside it. The wait runs it here if no thread was free.
            var judging = Task.Run(() => Array.ForEach(batch, judge.Add));
            var distinct = repeats.LeaveOut(batch);
            Array.ForEach(batch, summary.Add);
            Array.ForEach(distinct, periods.Add);
            Array.ForEach(batch, incidents.Add);
            judging.GetAwaiter().GetResult();
            if (attribution is not null)
            {
                await attribution.Add(distinct);
            }
        }

        var results = await judge.Conclude();
        summary.Finish();
        periods.Finish();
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
