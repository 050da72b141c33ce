using Portfolio.Client.Studies;
using Portfolio.Core.Analysis;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;

namespace Portfolio.Client.Export;

/// <summary>A study's markets, by their names on its data axis. One that this process has not read is fetched when it is first needed.</summary>
internal sealed class StudyData(StudyHandle handle, StudyReader study, IReadOnlyDictionary<string, Market> byHash)
{
    private readonly Dictionary<string, Market> _byHash = new(byHash);
    private readonly Dictionary<string, Attribution> _attributions = [];

    private StudyPlan Plan => study.Sweep.Plan;

    public async Task<Market> Market(string name)
    {
        var hash = Plan.HashOfData(name);
        var grain = handle.Connection.Grains.GetGrain<IDataSetGrain>(hash);
        return _byHash[hash] = _byHash.GetValueOrDefault(hash)
            ?? await DataSetTransfer.Download(hash, study.Manifests[name], number => handle.Call(() => grain.ReadChunk(number)));
    }

    public async Task<Attribution> Attribution(string name) =>
        _attributions[name] = _attributions.GetValueOrDefault(name) ?? new(await Market(name), Plan.Labels?[name].Factors ?? []);
}
