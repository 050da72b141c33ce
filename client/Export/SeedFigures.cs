using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Core.Storage;
using Portfolio.Grains.Reports;

namespace Portfolio.Client.Export;

/// <summary>Each configuration's figures over its seeds.</summary>
/// <remarks>The report grain has those of whole backtests, and any others come from the periods.</remarks>
internal sealed class SeedFigures(StudyReader study)
{
    /// <summary>Encoded summaries by scenario: empty for one that failed, and null for one that has not ended.</summary>
    private byte[]?[]? _judged;

    private RankBy RankBy => study.Sweep.Plan.RankBy;

    /// <summary>Call it first.</summary>
    public async Task<List<ConfigurationScore>> Scores()
    {
        if (study.Judged.UseWholeBacktests)
        {
            return await study.Scores().ToListAsync();
        }

        _judged = new byte[]?[study.Configurations * study.Seeds];
        await foreach (var result in study.Scenarios(0, study.Configurations, needsWeights: _ => false))
        {
            _judged[result.Index] = result.Judged is { } summary ? ResultCodec.WriteSummary(summary) : [];
        }

        return [.. Enumerable.Range(0, study.Configurations).Select(each => ConfigurationScore.Of(Summaries(each), Failed(each), RankBy))];
    }

    public IAsyncEnumerable<SeedStatistics> Statistics(int? best, int comparisons)
    {
        if (_judged is null)
        {
            return study.Statistics(best, comparisons);
        }

        var bests = best is { } number ? Summaries(number) : [];
        return Enumerable.Range(0, study.Configurations)
            .Select(each => SeedStatistics.Of(Summaries(each), Failed(each), bests, comparisons, RankBy))
            .ToAsyncEnumerable();
    }

    private ArraySegment<byte[]?> Of(int configuration) => new(_judged!, configuration * study.Seeds, study.Seeds);

    private BacktestSummary?[] Summaries(int configuration) =>
        [.. Of(configuration).Select(bytes => bytes is [_, ..] ? ResultCodec.ReadSummary(bytes) : null)];

    private int Failed(int configuration) => Of(configuration).Count(bytes => bytes is []);
}
