using Portfolio.Core.Markets;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Studies;

/// <summary>Reads a project's studies as one.</summary>
internal sealed class ProjectReader(Pool pool, IReadOnlyList<StudyReader> members) : IStudySource
{
    private const int ScenariosAtOnce = 256;

    public StudyOutline Outline => pool.Outline;

    public async IAsyncEnumerable<ScenarioResult> Read(IEnumerable<int> scenarios, bool withWeights)
    {
        foreach (var batch in scenarios.Where(scenario => pool.SourceOf(scenario) is not null).Chunk(ScenariosAtOnce))
        {
            var sources = Array.ConvertAll(batch, scenario => pool.SourceOf(scenario)!.Value);
            var read = new Dictionary<(int Member, int Scenario), ScenarioResult>();
            foreach (var member in sources.GroupBy(source => source.Member, source => source.Scenario))
            {
                await foreach (var result in members[member.Key].Read(member.Order(), withWeights))
                {
                    read[(member.Key, result.Index)] = result;
                }
            }

            foreach (var (scenario, source) in batch.Zip(sources))
            {
                yield return pool.Adopt(scenario, read[source]);
            }
        }
    }

    public async Task<Market> MarketWith(string hash)
    {
        var market = await members.First(member => member.Outline.DataByHash.ContainsKey(hash)).MarketWith(hash);
        return market.Until(Outline.DataByHash[hash].Dates[^1]);
    }
}
