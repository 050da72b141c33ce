using Orleans.Clustering.Redis;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Silo.Cluster;

/// <summary>What a silo learns from the membership table in Redis, beyond what Orleans does.</summary>
internal sealed class Membership(IMembershipTable table, IClusterMembershipService known, ILocalSiloDetails silo, IValueStore values)
{
    /// <summary>Three heartbeats.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(7);

    /// <summary>The table, when it last had all that Orleans knew.</summary>
    private (string? Epoch, List<MembershipEntry> Rows)? _lastWhole;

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

    /// <summary>Whether Redis has lost the table, or gone back in time. Orleans would carry on with what it last knew.</summary>
    /// <remarks>What a failover has lost is written again instead.</remarks>
    public async Task<bool> IsForgotten(CancellationToken stop)
    {
        // In this order, an epoch that is kept is no later than its rows, and one that is compared is no earlier.
        var (snapshot, epoch) = (known.CurrentSnapshot, await values.Epoch());
        try
        {
            var stored = await table.ReadAllAsync(stop);
            if (stored.Version.Version >= snapshot.Version.Value && stored.TryGet(silo.SiloAddress) is not null)
            {
                _lastWhole = (epoch, [.. stored.Members.Select(row => row.Item1)]);
                return false;
            }

            if (_lastWhole is not var (lastEpoch, rows) || lastEpoch == await values.Epoch())
            {
                return true;
            }

            await Restore(rows, snapshot, stop);
            return false;
        }
        catch (RedisClusteringException)
        {
            // Redis has answered, and there is no table.
            return true;
        }
    }

    // A status only ever rises, so several silos can do this at once. Rows go first: Orleans heeds only a version above its own.
    private async Task Restore(List<MembershipEntry> rows, ClusterMembershipSnapshot snapshot, CancellationToken stop)
    {
        foreach (var row in rows)
        {
            if (snapshot.Members.GetValueOrDefault(row.SiloAddress) is { } member && member.Status > row.Status)
            {
                row.Status = member.Status;
            }
        }

        while (true)
        {
            var stored = await table.ReadAllAsync(stop);
            var lost = rows.Find(row => !(stored.TryGet(row.SiloAddress)?.Item1.Status >= row.Status));
            if (lost is null && stored.Version.Version > snapshot.Version.Value)
            {
                return;
            }

            var written = lost ?? stored.TryGet(silo.SiloAddress)!.Item1;
            if (stored.TryGet(written.SiloAddress) is { Item2: var tag })
            {
                await table.UpdateRowAsync(written, tag, stored.Version.Next(), stop);
            }
            else
            {
                await table.InsertRowAsync(written, stored.Version.Next(), stop);
            }
        }
    }

    private async Task<List<(Edition Edition, DateTime Heartbeat)>> Unlike(CancellationToken stop) =>
    [
        .. from row in (await table.ReadAllAsync(stop)).Members
           let member = row.Item1
           let name = new SiloName(member.SiloName)
           where member.Status == SiloStatus.Active
           where name.Edition != Edition.Current || name.Store != new SiloName(silo.Name).Store
           select (name.Edition, member.IAmAliveTime),
    ];
}
