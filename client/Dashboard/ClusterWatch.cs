using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>Follows the silos. Membership comes straight from Redis, so it can be shown when every silo has died.</summary>
internal sealed class ClusterWatch(CancellationToken stop)
{
    private static readonly TimeSpan History = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(2);

    /// <summary>A rate is over about so long.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(4);

    private readonly Dictionary<SiloAddress, Queue<(long Time, long Periods)>> _counts = [];
    private readonly Queue<Sample> _samples = [];

    public async Task<byte[]> Read(Connection connection)
    {
        var members = connection.IsEmbedded ? [] : await Members(connection);
        var memory = connection.Memory?.Invoke();
        var silos = await Task.WhenAll(members.Select(member => Describe(member, connection)));
        _counts.Keys.Except(members.Select(member => member.SiloAddress)).ToList().ForEach(gone => _counts.Remove(gone));
        var rate = silos.Any(silo => silo.PeriodsPerSecond is not null) ? silos.Sum(silo => silo.PeriodsPerSecond) : null;
        Remember(new(DateTimeOffset.UtcNow, rate));
        return Answers.Bytes(new
        {
            connection.Place,
            OnCluster = !connection.IsEmbedded,
            Now = DateTimeOffset.UtcNow,
            Workers = silos.Sum(silo => silo.Workers),
            BusyWorkers = silos.Sum(silo => silo.BusyWorkers),
            PeriodsPerSecond = rate,
            Memory = memory is null ? null : await memory,
            Silos = silos.OrderBy(silo => silo.Stopped is not null).ThenByDescending(silo => silo.Stopped).ThenBy(silo => silo.Started),
            Rates = _samples,
        });
    }

    // A silo that leaves in good order names only itself.
    private static bool HasLeft(MembershipEntry member) =>
        member.SuspectTimes?.TrueForAll(vote => vote.Item1.Equals(member.SiloAddress)) != false;

    private static DateTimeOffset InUtc(DateTime time) => new(time.Ticks, TimeSpan.Zero);

    private async Task<List<MembershipEntry>> Members(Connection connection)
    {
        try
        {
            return await connection.Services.GetRequiredService<SiloTable>().Read().WaitAsync(stop);
        }
        catch (Exception failure) when (RedisSession.IsTrouble(failure))
        {
            throw new Connections.UnreachableException($"Redis at {connection.Place} is not answering.");
        }
    }

    private async Task<SiloRow> Describe(MembershipEntry member, Connection connection)
    {
        var heard = InUtc(member.IAmAliveTime);
        var row = new SiloRow(member.SiloAddress.Endpoint.ToString(), member.HostName, InUtc(member.StartTime), heard);
        switch (member.Status)
        {
            case SiloStatus.Dead:
                return row with { State = HasLeft(member) ? "left" : "died", Stopped = heard };
            case SiloStatus.ShuttingDown or SiloStatus.Stopping:
                return row with { State = "leaving" };
            case not SiloStatus.Active:
                return row with { State = "joining" };
        }

        var asking = IVitalsGrain.Of(connection.Grains, member.SiloAddress).Read().WaitAsync(LongestAnswer, stop);
        await ((Task)asking).Quietly();
        if (!asking.IsCompletedSuccessfully)
        {
            return row with { State = "silent" };
        }

        var (workers, busy, periods) = asking.Result;
        return row with { State = "up", Workers = workers, BusyWorkers = busy, PeriodsPerSecond = RateOf(member.SiloAddress, periods) };
    }

    // Null until it has been asked twice.
    private double? RateOf(SiloAddress silo, long periods)
    {
        lock (_counts)
        {
            var counts = _counts[silo] = _counts.GetValueOrDefault(silo) ?? [];
            while (counts.TryPeek(out var oldest) && Stopwatch.GetElapsedTime(oldest.Time) > Window)
            {
                counts.Dequeue();
            }

            double? rate = counts.TryPeek(out var first)
                ? (periods - first.Periods) / Stopwatch.GetElapsedTime(first.Time).TotalSeconds
                : null;
            counts.Enqueue((Stopwatch.GetTimestamp(), periods));
            return rate;
        }
    }

    private void Remember(Sample sample)
    {
        _samples.Enqueue(sample with { PeriodsPerSecond = sample.PeriodsPerSecond is { } rate ? Math.Round(rate, 2) : null });
        while (sample.At - _samples.Peek().At > History)
        {
            _samples.Dequeue();
        }
    }

    private sealed record Sample(DateTimeOffset At, double? PeriodsPerSecond);

    private sealed record SiloRow(string Address, string Host, DateTimeOffset Started, DateTimeOffset LastHeartbeat)
    {
        public string State { get; init; } = "";

        /// <summary>The last heartbeat of one that has left or died.</summary>
        public DateTimeOffset? Stopped { get; init; }

        public int? Workers { get; init; }

        public int? BusyWorkers { get; init; }

        public double? PeriodsPerSecond { get; init; }
    }
}
