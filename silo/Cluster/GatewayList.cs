using Orleans.Messaging;

namespace Portfolio.Silo.Cluster;

/// <summary>The active silos' gateways, found without writing. Orleans' own list writes first, so a full Redis would lock clients out of their results.</summary>
internal sealed class GatewayList(IMembershipTable membership) : IGatewayListProvider
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(1);

    public TimeSpan MaxStaleness => RefreshPeriod;

    public bool IsUpdatable => true;

    public Task InitializeGatewayListProvider() => membership.InitializeMembershipTableAsync(tryInitTableVersion: false, CancellationToken.None);

    public async Task<IList<Uri>> GetGateways() =>
    [
        .. from member in (await membership.ReadAllAsync(CancellationToken.None)).Members
           let silo = member.Item1
           where silo.Status == SiloStatus.Active && silo.ProxyPort > 0
           select SiloAddress.New(silo.SiloAddress.Endpoint.Address, silo.ProxyPort, silo.SiloAddress.Generation).ToGatewayUri(),
    ];
}
