using System.Net.Sockets;
using Portfolio.Core;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Connections;

/// <summary>Finds out why a cluster is not answering, from Redis, the silos' heartbeats and their ports.</summary>
/// <param name="redis">The cluster's.</param>
/// <param name="table">Its silos.</param>
/// <param name="place">For messages.</param>
/// <param name="hasTls">Whether this client has.</param>
internal sealed class ClusterDiagnosis(RedisLink redis, SiloTable table, string place, bool hasTls)
{
    /// <summary>Three heartbeats.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(7);

    /// <summary>A silo that has not joined by then has given up.</summary>
    private static readonly TimeSpan LongestJoin = TimeSpan.FromSeconds(90);

    /// <summary>Set once a silo has let this client in, after which no failure is the certificate's.</summary>
    public bool WasAdmitted { get; set; }

    public async Task<Holdup> Of(Exception? failure)
    {
        // On a busy machine one read can time out while Redis is well.
        if ((await TryRead() ?? (redis.IsAnswering ? await TryRead() : null)) is not { } silos)
        {
            return new($"Redis at {place} is not answering. It may be busy, restarting or failing over.", Holdup.Long, Holdup.TryAgain);
        }

        if (failure is OutageException)
        {
            return new($"The silos cannot reach Redis at {place}. It may be restarting or failing over.", Holdup.Long, Holdup.TryAgain);
        }

        var active = silos.FindAll(GatewayList.TakesClients);
        var areOpen = await Task.WhenAll(active.Select(silo => Ports.IsOpen(GatewayList.GatewayOf(silo))));
        var open = active.Where((_, index) => areOpen[index]).ToList();
        if (open.Count > 0)
        {
            return TlsFault(open, failure) ?? (open.Count < active.Count
                ? new($"The cluster at {place} has lost a silo, and the others are taking over.", Holdup.AWhile, Holdup.TryAgain)
                : new($"The silos of the cluster at {place} are slow to answer.", Holdup.AWhile, Holdup.TryAgain));
        }

        if (silos.Exists(silo => silo.Status == SiloStatus.Joining && DateTime.UtcNow - silo.StartTime < LongestJoin))
        {
            return new($"A silo is still joining the cluster at {place}.", Holdup.AWhile, "See its log.");
        }

        if (active.FindAll(silo => DateTime.UtcNow - silo.IAmAliveTime < LongestSilence) is [_, ..] beating)
        {
            var cause = $"The cluster at {place} has silos at {GatewaysOf(beating)}, which cannot be reached from here.";
            return new(cause, Holdup.Briefly, "Check their --listen and --advertise, and any firewall.");
        }

        return new($"No silo is running in the cluster at {place}.", Holdup.Briefly, "Start one with 'portfolio silo'.");
    }

    private static string GatewaysOf(List<MembershipEntry> silos) =>
        Text.Sample([.. silos.Select(silo => GatewayList.GatewayOf(silo).ToString()).Distinct()]);

    // Orleans has one exception type for a timeout and for a refusal.
    private static bool IsRefusal(Exception? failure) => failure?.GetBaseException() is { } cause
        && cause is not (TimeoutException or SocketException { SocketErrorCode: SocketError.ConnectionRefused })
        && !cause.Message.Contains("timed out", StringComparison.Ordinal);

    private Holdup? TlsFault(List<MembershipEntry> open, Exception? failure)
    {
        if (WasAdmitted)
        {
            return null;
        }

        var cause = $"The cluster at {place} lists silos at {GatewaysOf(open)}, and none accepted this client.";
        var theirs = open.ConvertAll(silo => new SiloName(silo.SiloName).HasTls);
        if (theirs.TrueForAll(has => has == !hasTls))
        {
            var remedy = hasTls ? "They do not use TLS: give no certificate." : "They need a certificate: see --tls-certificate.";
            return new(cause, TimeSpan.Zero, remedy);
        }

        if (!IsRefusal(failure) || (!hasTls && theirs.Contains(false)))
        {
            return null;
        }

        var advice = hasTls
            ? "They may not trust this certificate, or --tls-ca may not have signed theirs."
            : "They may need a certificate: see --tls-certificate.";
        return new(cause, Holdup.Briefly, advice);
    }

    private async Task<List<MembershipEntry>?> TryRead()
    {
        try
        {
            return await table.Read();
        }
        catch (Exception)
        {
            // A connection that is failing can throw anything.
            return null;
        }
    }
}
