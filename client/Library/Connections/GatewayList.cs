using System.Diagnostics;
using System.Net;
using Orleans.Messaging;

namespace Portfolio.Client.Connections;

/// <summary>The active silos' gateways. Orleans' own list writes first, so a full Redis would lock clients out of their results.</summary>
internal sealed class GatewayList(SiloTable silos) : IGatewayListProvider
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan LongestAbsence = TimeSpan.FromSeconds(60);

    private readonly Dictionary<SiloAddress, (Uri Gateway, long At)> _seen = [];

    public TimeSpan MaxStaleness => RefreshPeriod;

    public bool IsUpdatable => true;

    public static bool TakesClients(MembershipEntry silo) => silo.Status == SiloStatus.Active && silo.ProxyPort > 0;

    public static IPEndPoint GatewayOf(MembershipEntry silo) => new(silo.SiloAddress.Endpoint.Address, silo.ProxyPort);

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    // A failover may lose a silo's row for a moment. Dropping its gateway meanwhile would strand answers there for a minute.
    public async Task<IList<Uri>> GetGateways()
    {
        var (rows, now) = (await silos.Read(), Stopwatch.GetTimestamp());
        lock (_seen)
        {
            foreach (var silo in rows.Where(TakesClients))
            {
                _seen[silo.SiloAddress] = (SiloAddress.New(GatewayOf(silo), silo.SiloAddress.Generation).ToGatewayUri(), now);
            }

            var leaving = rows.Where(silo => silo.Status > SiloStatus.Active).Select(silo => silo.SiloAddress);
            var longGone = _seen.Keys.Where(silo => Stopwatch.GetElapsedTime(_seen[silo].At, now) > LongestAbsence);
            leaving.Concat(longGone).ToList().ForEach(silo => _seen.Remove(silo));
            return [.. _seen.Values.Select(silo => silo.Gateway)];
        }
    }
}
