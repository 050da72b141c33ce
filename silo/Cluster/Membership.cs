using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Orleans.Clustering.Redis;
using Portfolio.Grains.Contracts;

namespace Portfolio.Silo.Cluster;

/// <summary>What a silo learns from the membership table in Redis, beyond what Orleans does.</summary>
internal sealed class Membership(IMembershipTable table, IClusterMembershipService known, ILocalSiloDetails silo)
{
    private const string NamePrefix = "edition-";

    /// <summary>Three heartbeats.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(7);

    /// <summary>It carries the edition and a hash of the object store, since only those that have joined can read metadata.</summary>
    public static string NewSiloName(string objectStore) =>
        $"{NamePrefix}{Edition.Current.Number}-{Guid.NewGuid():N}-{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(objectStore)):x}";

    /// <summary>Before joining, since even a moment beside another edition or store could write what that one cannot read.</summary>
    /// <param name="objectStore">This silo's, in words.</param>
    /// <param name="stop">Ctrl-C.</param>
    public async Task RefuseUnlikeSilos(string objectStore, CancellationToken stop)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, stop);
        // A silo that was killed stays in the table, so only a new heartbeat counts.
        var atFirst = await Unlike(stop);
        for (var started = TimeProvider.System.GetTimestamp(); atFirst.Count > 0 && TimeProvider.System.GetElapsedTime(started) < LongestSilence;)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(500), stop);
            if ((await Unlike(stop)).Except(atFirst).ToList() is [var living, ..])
            {
                living.Edition.RefuseUnlessCurrent("The cluster");
                throw new RefusedException($"This silo has {objectStore}, and the silos that are running do not. "
                    + "Give every silo the same --object-store. To change it, first stop them all.");
            }
        }
    }

    /// <summary>Whether Redis has lost this silo's row, or gone back in time. Orleans would carry on with what it last knew.</summary>
    public async Task<bool> IsForgotten(CancellationToken stop)
    {
        var knownVersion = known.CurrentSnapshot.Version.Value;
        try
        {
            var stored = await table.ReadRowAsync(silo.SiloAddress, stop);
            return stored.Version.Version < knownVersion || stored.TryGet(silo.SiloAddress) is null;
        }
        catch (RedisClusteringException)
        {
            // Redis has answered, and there is no table.
            return true;
        }
    }

    // The first release's names carry none.
    private static Edition EditionOf(MembershipEntry member) => Edition.Of(
        member.SiloName.StartsWith(NamePrefix, StringComparison.Ordinal) ? int.Parse(member.SiloName.Split('-')[1], CultureInfo.InvariantCulture) : 1);

    private static string StoreOf(string siloName) => siloName.Split('-')[^1];

    private async Task<List<(Edition Edition, DateTime Heartbeat)>> Unlike(CancellationToken stop) =>
    [
        .. from row in (await table.ReadAllAsync(stop)).Members
           let member = row.Item1
           where member.Status == SiloStatus.Active
           where EditionOf(member) != Edition.Current || StoreOf(member.SiloName) != StoreOf(silo.Name)
           select (EditionOf(member), member.IAmAliveTime),
    ];
}
