using Orleans.Messaging;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Connections;

/// <summary>The active silos' gateways, found without writing. Orleans' own list writes first, so a full Redis would lock clients out of their results.</summary>
internal sealed class GatewayList(IMembershipTable membership) : IGatewayListProvider
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(1);

    public TimeSpan MaxStaleness => RefreshPeriod;

    public bool IsUpdatable => true;

    public Task InitializeGatewayListProvider() => membership.InitializeMembershipTableAsync(tryInitTableVersion: false, CancellationToken.None);

    /// <summary>When any silo last said that it was alive, by its own clock. Null when Redis does not say.</summary>
    public async Task<DateTime?> LatestHeartbeat()
    {
        var reading = Read().WaitAsync(TimeSpan.FromSeconds(2));
        await ((Task)reading).Quietly();
        return reading.IsCompletedSuccessfully ? reading.Result.Members.Max(member => (DateTime?)member.Item1.IAmAliveTime) : null;

        async Task<MembershipTableData> Read() => await membership.ReadAllAsync(CancellationToken.None);
    }

    public async Task<IList<Uri>> GetGateways() =>
    [
        .. from member in (await membership.ReadAllAsync(CancellationToken.None)).Members
           let silo = member.Item1
           where silo.Status == SiloStatus.Active && silo.ProxyPort > 0
           select SiloAddress.New(silo.SiloAddress.Endpoint.Address, silo.ProxyPort, silo.SiloAddress.Generation).ToGatewayUri(),
    ];
}
