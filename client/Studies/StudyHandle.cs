using Portfolio.Core;
using Portfolio.Core.Studies;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Studies;
using Portfolio.Grains.Telemetry;
using Portfolio.Silo.Hosting;

namespace Portfolio.Client.Studies;

/// <summary>A stored study, as a command sees it.</summary>
internal sealed class StudyHandle(Connection connection, string id, CancellationToken cancellation)
{
    /// <summary>A cluster's store may be restarting, and gets this long before its trouble is the command's.</summary>
    private static readonly TimeSpan ClusterGrace = TimeSpan.FromSeconds(6);

    private readonly IStudyGrain _grain = connection.Grains.GetGrain<IStudyGrain>(id);

    public string Id => id;

    public Connection Connection => connection;

    public static Task<string[]> AllIds(Connection connection, CancellationToken cancellation) => connection.Call(connection.Grains.GetGrain<ICatalogGrain>(0).List, cancellation);

    /// <summary>By its id, or by enough of the start of it.</summary>
    public static async Task<StudyHandle> Find(Connection connection, string start, CancellationToken cancellation) =>
        (await AllIds(connection, cancellation)).Where(id => start.Length > 0 && id.StartsWith(start.Trim(), StringComparison.OrdinalIgnoreCase)).ToList() switch
        {
            [var id] => new StudyHandle(connection, id, cancellation),
            [] => throw new InputException($"There is no study {Text.Quote(start)} in {connection.Place}. 'portfolio list' shows the ids."),
            var several => throw new InputException($"{Text.Quote(start)} could be {Text.Sample(several)}."),
        };

    /// <summary>Stores the study, uploads its data unless that is there already, and starts or resumes it.</summary>
    public static async Task<StudyHandle> Submit(Connection connection, LoadedStudy study, CancellationToken cancellation)
    {
        var plan = study.Sweep.Plan;
        var handle = new StudyHandle(connection, plan.Id(), cancellation);
        using var span = Signals.StartSpan("submit study", Environment.GetEnvironmentVariable("TRACEPARENT"))?.SetTag("portfolio.study", handle.Id).SetTag("portfolio.study.name", plan.Name);
        var data = connection.Grains.GetGrain<IDataSetGrain>(plan.DataHash);
        if (!await handle.Call(() => handle._grain.Create(plan.ToJson())))
        {
            var manifest = await DataSetTransfer.Upload(study.Market, (number, chunk) => connection.Call(() => data.PutChunk(number, chunk), cancellation));
            await connection.Call(() => data.Seal(manifest), cancellation);
        }

        connection.LocalMarkets?.Offer(plan.DataHash, study.Market, (await handle.Call(data.Describe))!.Bytes);
        await connection.Call(() => handle._grain.Start(span?.Id), cancellation);
        return handle;
    }

    public Task<T> Call<T>(Func<Task<T>> call) => connection.Call(call, cancellation);

    public Task<StudyStatus?> TryStatus() => Call(_grain.Status);

    public async Task<StudyStatus> Status() => await TryStatus() ?? throw Gone();

    public async Task<Sweep> Sweep() => new(StudyPlan.FromJson(await Call(_grain.PlanJson) ?? throw Gone()));

    public Task Cancel() => connection.Call(_grain.Cancel, cancellation);

    public async Task Delete()
    {
        await connection.Call(_grain.Delete, cancellation);
        await Watch(_ => { });
    }

    /// <summary>Follows it until it is no longer at work. Null when it has been deleted.</summary>
    public async Task<StudyStatus?> Watch(Action<StudyStatus> show)
    {
        long? troubledSince = null;
        while (await Call(_grain.Watch) is { } status)
        {
            show(status);
            if (!status.IsAtWork)
            {
                return status;
            }

            troubledSince = status.Problem is null ? null : troubledSince ?? TimeProvider.System.GetTimestamp();
            if (troubledSince is { } since && (connection.IsEmbedded || TimeProvider.System.GetElapsedTime(since) > ClusterGrace))
            {
                var outlook = connection.IsEmbedded ? "mend the cause" : "the cluster keeps trying. Once the cause is mended";
                throw new RunFailedException($"Study {id} in {connection.Place} is held up. {status.Problem} Finished work is intact: {outlook}, {(connection.IsEmbedded ? "then " : "")}run the same command again.");
            }
        }

        return null;
    }

    public RunFailedException Gone() => new($"Study {id} has been deleted.");
}
