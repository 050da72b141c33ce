using Portfolio.Client.Report;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core.Files;
using Portfolio.Core.Markets;
using Portfolio.Core.Statistics;
using Portfolio.Grains.Storage;

namespace Portfolio.Client.Export;

/// <summary>Writes a study's results as its scenarios stream past, and prints the best configurations.</summary>
internal sealed class StudyExport(StudyHandle handle, ExportRequest request, Streams streams)
{
    private static readonly string[] TableNames = ["summary", "periods", "weights", "attribution", "configurations"];

    /// <summary>Those that this process has already read, by their hashes.</summary>
    public IReadOnlyDictionary<string, Market> Markets { get; init; } = new Dictionary<string, Market>();

    /// <summary>Returns the exit code of a run that ended so.</summary>
    public async Task<int> WriteTo(OutputFolder output)
    {
        var study = await StudyReader.Open(handle);
        try
        {
            return await Write(study, output);
        }
        catch (DamageException)
        {
            // What a deletion has taken is no damage.
            await study.RequireUnchanged();
            throw;
        }
    }

    private async Task<int> Write(StudyReader study, OutputFolder output)
    {
        using var figures = new SeedFigures(study, output);
        var data = new StudyData(handle, study, Markets);
        var ranking = new Ranking(await figures.Scores(), study.IsTrial);
        var winner = ranking.Best is { } best ? await Winner.Read(study, data, best) : null;
        var sweep = winner is null ? null : new SweepStatistics(winner.Seeds.Series!, ranking.Tried, winner.Settings.PeriodsPerYear!.Value);
        var files = new TableFiles(request.Format, output);
        var (tables, digest, report) =
            (new ResultTables(study, request.WithWeights, files), new StudyDigest(study, ranking), new ReportData(study, ranking));
        var attribution = request.WithAttribution
            ? new AttributionTable(files.Open("attribution", AttributionTable.Columns))
            : null;
        var needsWeights = request.WithWeights || request.WithAttribution;
        var periods = await ReadPeriods(study, sweep, scenario => needsWeights || report.HasDetail(scenario), async result =>
        {
            tables.Add(result);
            digest.Add(result);
            report.Add(result);
            attribution?.Add(result, await data.Attribution(result.Scenario.Settings.Data));
        });

        var evidence = sweep is null ? null : await sweep.Conclude(new SwitchCosts(study, data).Of);
        await foreach (var (number, seeds) in figures.Statistics(ranking.Best, ranking.Tried - 1)
            .Index().Where(each => periods[each.Index] is not null))
        {
            var configuration = new ConfigurationResult(number, ranking.RankOf(number), seeds, periods[number]!, evidence?.Luck);
            tables.Add(configuration);
            digest.Add(configuration);
            report.Add(configuration);
        }

        tables.Finish();
        attribution?.Finish();
        var verdict = new Verdict(study, digest, evidence, winner);
        var record = StudyRecord.Of(study, verdict);
        StudyRecord.Write(record, output.Create("study.json"));
        ReportPage.Write(report.ToJson(record, digest, verdict), output.Create("report.html"));
        var stale = Directory.GetFiles(output.Folder).Where(path => Path.GetExtension(path) is ".csv" or ".parquet" && TableNames.Contains(Path.GetFileNameWithoutExtension(path)) && !output.Writes(path)).Order().ToList();
        await study.RequireUnchanged();
        output.Commit();

        digest.Print(verdict, streams);
        stale.ForEach(path => streams.Warning($"{path} is from an earlier run, and was left as it is."));
        streams.Status($"Results are in {output.Folder}. Open {Path.Combine(output.Folder, "report.html")} to read them.");
        streams.Event("results", () => new()
        {
            ["id"] = handle.Id,
            ["folder"] = Path.GetFullPath(output.Folder),
            ["verdict"] = verdict.InBrief,
            ["tables"] = files.Describe(),
        });
        return study.Status.Tally.Failed > 0 ? ExitCode.Failed : ExitCode.Success;
    }

    // Null for a configuration none of whose scenarios has ended.
    private static async Task<ConfigurationPeriods?[]> ReadPeriods(
        StudyReader study, SweepStatistics? sweep, Func<int, bool> needsWeights, Func<ScenarioResult, Task> take)
    {
        var periods = new ConfigurationPeriods?[study.Configurations];
        await using var scenarios = study.Scenarios(0, study.Configurations, needsWeights).GetAsyncEnumerator();
        for (var hasScenario = await scenarios.MoveNextAsync(); hasScenario;)
        {
            var seeds = new SeedCollector(scenarios.Current.Index / study.Seeds, study.Sweep.Plan.RankBy);
            for (; hasScenario
                && scenarios.Current.Index / study.Seeds == seeds.Configuration; hasScenario = await scenarios.MoveNextAsync())
            {
                seeds.Add(scenarios.Current);
                await take(scenarios.Current);
            }

            periods[seeds.Configuration] = seeds.Finish(study.IsTrial(seeds.Configuration) ? sweep : null);
        }

        return periods;
    }
}
