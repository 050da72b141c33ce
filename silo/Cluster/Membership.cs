using System.Globalization;
using Orleans.Clustering.Redis;
using Portfolio.Grains;

namespace Portfolio.Silo.Cluster;

/// <summary>What a silo learns from the membership table in Redis, beyond what Orleans does.</summary>
internal sealed class Membership(IMembershipTable table, IClusterMembershipService known, ILocalSiloDetails silo)
{
    private const string NamePrefix = "edition-";

    /// <summary>Three heartbeats.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(7);

    /// <summary>It carries the edition, since a silo's metadata can be read only by those that have joined.</summary>
    public static string NewSiloName() => $"{NamePrefix}{Edition.Current.Number}-{Guid.NewGuid():N}";

    /// <summary>Before joining, since even a moment beside another edition could store what that one cannot read.</summary>
    public async Task RefuseOtherEditions(CancellationToken stop)
    {
        await table.InitializeMembershipTableAsync(tryInitTableVersion: true, stop);
        // A silo that was killed stays in the table, so only a new heartbeat counts.
        var atFirst = await OfOtherEditions(stop);
        for (var started = TimeProvider.System.GetTimestamp(); atFirst.Count > 0 && TimeProvider.System.GetElapsedTime(started) < LongestSilence;)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(500), stop);
            (await OfOtherEditions(stop)).Except(atFirst).ToList().ForEach(living => living.Edition.RefuseUnlessCurrent("The cluster"));
        }
    }

    /// <summary>Whether Redis has lost this silo's row, or gone back in time. Orleans would carry on with what it last knew.</summary>
    public async Task<bool> IsForgotten(CancellationToken stop)
    {
        var knownVersion = known.CurrentSnapshot.Version.Value;
        try
        {
            var stored = await table.ReadAllAsync(stop);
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

    private async Task<List<(Edition Edition, DateTime Heartbeat)>> OfOtherEditions(CancellationToken stop) =>
    [
        .. from row in (await table.ReadAllAsync(stop)).Members
           let member = row.Item1
           where member.Status == SiloStatus.Active && EditionOf(member) != Edition.Current
           select (EditionOf(member), member.IAmAliveTime),
    ];
}
