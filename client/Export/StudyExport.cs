using Portfolio.Client.Report;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core.Files;
using Portfolio.Core.Statistics;
using Portfolio.Grains.Storage;

namespace Portfolio.Client.Export;

internal enum ResultFormat
{
    Csv,
    Parquet,
}

internal sealed record ExportRequest(string Folder, bool WithWeights, ResultFormat Format = ResultFormat.Csv);

/// <summary>Writes a study's results in one pass over its scenarios, and prints the best configurations.</summary>
internal sealed class StudyExport(StudyHandle handle, ExportRequest request, Streams streams)
{
    /// <summary>A switch costs much the same for every seed, so it is averaged over the first few.</summary>
    private const int SeedsForSwitchCost = 10;

    private static readonly string[] TableNames = ["summary", "periods", "weights", "configurations"];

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
        var ranking = new Ranking(await study.Scores().ToListAsync());
        var sweep = ranking.Best is { } best ? new SweepStatistics(await SeriesOf(study, best), ranking.Tried, study.Sweep.Configuration(best).PeriodsPerYear!.Value) : null;
        var (tables, digest, report) = (new ResultTables(study, request, output), new StudyDigest(study), new ReportData(study, ranking));
        await using var scenarios = study.Scenarios(0, study.Configurations, scenario => request.WithWeights || report.HasDetail(scenario)).GetAsyncEnumerator();
        var hasScenario = await scenarios.MoveNextAsync();
        await foreach (var (number, seeds) in study.Statistics(ranking.Best, ranking.Tried - 1).Index().Where(each => each.Item.Completed + each.Item.Failed > 0))
        {
            var average = new SeedAverage(number, study.Sweep.Plan.PeriodCount);
            for (; hasScenario && scenarios.Current.Index / study.Seeds == number; hasScenario = await scenarios.MoveNextAsync())
            {
                average.Add(scenarios.Current);
                tables.Add(scenarios.Current);
                digest.Add(scenarios.Current);
                report.Add(scenarios.Current);
            }

            var configuration = new ConfigurationResult(number, ranking.RankOf(number), seeds, average.Series is { } series ? sweep?.Add(series) : null, average.PeriodsByStatus);
            tables.Add(configuration);
            digest.Add(configuration);
            report.Add(configuration);
        }

        tables.Finish();
        var verdict = new Verdict(study, digest, sweep is null ? null : await sweep.Conclude((period, from, to) => SwitchCost(study, period, from, to)));
        var record = StudyRecord.Of(study, verdict);
        StudyRecord.Write(record, output.Create("study.json"));
        ReportPage.Write(report.ToJson(record, digest, verdict), output.Create("report.html"));
        var stale = Directory.GetFiles(output.Folder).Where(path => Path.GetExtension(path) is ".csv" or ".parquet" && TableNames.Contains(Path.GetFileNameWithoutExtension(path)) && !output.Writes(path)).Order().ToList();
        await study.RequireUnchanged();
        output.Commit();

        digest.Print(verdict, streams);
        stale.ForEach(path => streams.Warning($"{path} is from an earlier run, and was left as it is."));
        streams.Status($"Results are in {output.Folder}. Open {Path.Combine(output.Folder, "report.html")} to read them.");
        return study.Status.Tally.Failed > 0 ? ExitCode.Failed : ExitCode.Success;
    }

    private static async Task<ConfigurationSeries> SeriesOf(StudyReader study, int configuration)
    {
        var average = new SeedAverage(configuration, study.Sweep.Plan.PeriodCount);
        await foreach (var scenario in study.Scenarios(configuration, 1, needsWeights: _ => false))
        {
            average.Add(scenario);
        }

        return average.Series!;
    }

    private static async Task<double> SwitchCost(StudyReader study, int period, int from, int to)
    {
        var pairs = (await study.Completed(from, SeedsForSwitchCost)).Zip(await study.Completed(to, SeedsForSwitchCost));
        var switches = await Task.WhenAll(pairs.Select(pair => study.Switch(pair.First, pair.Second, period)));
        return (study.Sweep.Configuration(to).TradingCost * switches.Average(each => each.Turnover)) + switches.Average(each => each.Cost);
    }
}
