using Portfolio.Client.Connections;
using Portfolio.Core.Markets;
using Portfolio.Grains.DataSets;

namespace Portfolio.Silo.Embedded;

internal sealed class LocalSilo(StateFolder folder, MarketCache markets) : ILocalSilo
{
    public LiveRun? Running() => folder.Running();

    public void Announce(LiveRun run) => folder.Announce(run);

    public void Offer(string hash, Market market, long bytes) => markets.Offer(hash, market, bytes);
}
