using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>How a command gets past a failover in which the cluster's store lost its last writes.</summary>
internal static class Failovers
{
    private const int MostReads = 4;

    /// <inheritdoc cref="ICatalogGrain.Epoch"/>
    public static async Task<string?> Epoch(Connection connection, CancellationToken cancellation) =>
        connection.IsEmbedded ? null : await connection.Call(connection.Grains.GetGrain<ICatalogGrain>(0).Epoch, cancellation);

    public static bool MayExplain(Exception failure) => failure is DamageException or RefusedException or RunFailedException;

    /// <summary>Reads a study's results. If it had finished and is making some again, waits for that and starts over.</summary>
    public static async Task<T> ReadPast<T>(StudyHandle study, Func<Task<T>> read)
    {
        if (study.Connection.IsEmbedded || study.Connection.OnlyReads)
        {
            return await read();
        }

        for (var reads = 1; ; reads++)
        {
            var before = await study.Status();
            if (before is { Phase: StudyPhase.Running or StudyPhase.Retrying, Finished: not null })
            {
                before = await WaitFor(study);
            }

            try
            {
                return await read();
            }
            catch (Exception failure) when (MayExplain(failure) && reads < MostReads)
            {
                var isAtWork = await study.Recheck();
                var now = await study.TryStatus();
                if (failure is DamageException && before.IsAtWork && now?.WillCheck == true)
                {
                    throw new RunFailedException($"{failure.Message} Study {study.Id} will make it again before it finishes.");
                }

                var isMending = now is { Phase: not StudyPhase.Deleting } && (isAtWork || now.Retries != before.Retries);
                if (before.Phase != StudyPhase.Finished || !isMending)
                {
                    throw;
                }

                await WaitFor(study);
            }
        }
    }

    private static async Task<StudyStatus> WaitFor(StudyHandle study)
    {
        study.Connection.Tell($"Study {study.Id} is checking its results, and making again any that were lost. Waiting for that.");
        return await study.Watch(_ => { }) ?? throw study.Gone();
    }
}
