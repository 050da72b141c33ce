using System.Text;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Core.Statistics;
using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Export;

/// <summary>Each configuration's figures over its seeds.</summary>
/// <remarks>The report grain has those of whole backtests. Any others come from the periods, and wait in a file and not in memory.</remarks>
internal sealed class SeedFigures(StudyReader study, OutputFolder output) : IDisposable
{
    /// <summary>Each ended scenario's seed and encoded summary, which is empty for one that failed.</summary>
    private readonly Stream? _judged = study.Judged.UseWholeBacktests ? null : output.Scratch();

    /// <summary>By configuration, where its scenarios start in that file, and how many there are.</summary>
    private (long Start, int Count)[] _places = [];

    private RankBy RankBy => study.Sweep.Plan.RankBy;

    /// <summary>Call it first.</summary>
    public async Task<List<ConfigurationScore>> Scores()
    {
        if (_judged is null)
        {
            return await study.Scores().ToListAsync();
        }

        _places = new (long, int)[study.Configurations];
        using var writer = new BinaryWriter(_judged, Encoding.UTF8, leaveOpen: true);
        await foreach (var result in study.Scenarios(0, study.Configurations, needsWeights: _ => false))
        {
            var (configuration, seed) = Math.DivRem(result.Index, study.Seeds);
            var (start, count) = _places[configuration];
            _places[configuration] = (count == 0 ? _judged.Position : start, count + 1);
            byte[] summary = result.Judged is null ? [] : ResultCodec.WriteSummary(result.Judged);
            writer.Write(seed);
            writer.Write(summary.Length);
            writer.Write(summary);
        }

        return [.. All().Select(seeds => ConfigurationScore.Of(seeds.Summaries, seeds.Failed, RankBy))];
    }

    public IAsyncEnumerable<SeedStatistics> Statistics(int? best, int comparisons)
    {
        if (_judged is null)
        {
            return study.Statistics(best, comparisons);
        }

        var bests = best is { } number ? SeedsOf(number).Summaries : [];
        return All().Select(seeds => SeedStatistics.Of(seeds.Summaries, seeds.Failed, bests, comparisons, RankBy)).ToAsyncEnumerable();
    }

    public void Dispose() => _judged?.Dispose();

    private IEnumerable<(BacktestSummary?[] Summaries, int Failed)> All() => Enumerable.Range(0, study.Configurations).Select(SeedsOf);

    private (BacktestSummary?[] Summaries, int Failed) SeedsOf(int configuration)
    {
        var (summaries, failed) = (new BacktestSummary?[study.Seeds], 0);
        using var reader = new BinaryReader(_judged!, Encoding.UTF8, leaveOpen: true);
        _judged!.Position = _places[configuration].Start;
        for (var left = _places[configuration].Count; left > 0; left--)
        {
            var (seed, summary) = (reader.ReadInt32(), reader.ReadBytes(reader.ReadInt32()));
            summaries[seed] = summary is [] ? null : ResultCodec.ReadSummary(summary);
            failed += summary is [] ? 1 : 0;
        }

        return (summaries, failed);
    }
}
