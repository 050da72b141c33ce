using System.Net;
using Orleans.Messaging;

namespace Portfolio.Client.Connections;

/// <summary>The active silos' gateways. Orleans' own list writes first, so a full Redis would lock clients out of their results.</summary>
internal sealed class GatewayList(SiloTable silos) : IGatewayListProvider
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(1);

    public TimeSpan MaxStaleness => RefreshPeriod;

    public bool IsUpdatable => true;

    public static bool TakesClients(MembershipEntry silo) => silo.Status == SiloStatus.Active && silo.ProxyPort > 0;

    public static IPEndPoint GatewayOf(MembershipEntry silo) => new(silo.SiloAddress.Endpoint.Address, silo.ProxyPort);

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    public async Task<IList<Uri>> GetGateways() =>
    [
        .. from silo in await silos.Read()
           where TakesClients(silo)
           select SiloAddress.New(GatewayOf(silo), silo.SiloAddress.Generation).ToGatewayUri(),
    ];
}
