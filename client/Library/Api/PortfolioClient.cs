using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client;

/// <summary>A connection to a cluster. Threads may share it.</summary>
/// <remarks>
/// A study is named by its id, the start of that, or a name that no other has. Bad input throws <see cref="InputException"/>, and
/// trouble in the cluster <see cref="ClusterException"/>. A cancellation token stops the waiting, and never a study.
/// </remarks>
public sealed partial class PortfolioClient : IAsyncDisposable
{
    private readonly Connection _connection;
    private readonly ILogger _logger;
    private readonly CancellationTokenSource _closing = new();
    private int _isDisposed;

    internal PortfolioClient(Connection connection, ILogger? logger = null) =>
        (_connection, _logger) = (connection, logger ?? NullLogger.Instance);

    /// <summary>Connects. It gives up on a cluster that is gone within about 15 seconds, and waits longer for one that is slow.</summary>
    /// <remarks>A Redis that stalls during a TLS handshake counts as gone.</remarks>
    /// <param name="cluster">Its Redis, as a connection string or a redis:// URL.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the waiting.</param>
    public static Task<PortfolioClient> ConnectAsync(
        string cluster, PortfolioClientOptions? options = null, CancellationToken cancellationToken = default) => Detached(async () =>
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(cluster);
        cancellationToken.ThrowIfCancellationRequested();
        var (logs, user) = (options?.LoggerFactory, options?.User is { } name ? About.NameFrom("User", name) : Connection.UsualUser());
        var (address, tls) = (new RedisAddress(cluster, nameof(cluster)), options?.Tls());
        var logger = logs?.CreateLogger<PortfolioClient>() ?? (ILogger)NullLogger.Instance;
        var connection = await ClusterClient.Connect(address, tls, cancellationToken, LogTo(logs), notice => LogWait(logger, notice));
        connection.User = user;
        return new PortfolioClient(connection, logger);
    });

    /// <summary>Checks a study, uploads its data, and starts it or goes on with it. What is odd in it is logged as warnings.</summary>
    /// <returns>Its id. The cluster finishes it with no client attached.</returns>
    public Task<string> SubmitAsync(Study study, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(study);
        return Run(CheckAndSubmit, cancellationToken);

        async Task<string> CheckAndSubmit(CancellationToken stop)
        {
            var findings = new Findings();
            var loaded = await Task.Run(() => study.Prepare(findings), stop).WaitAsync(stop);
            findings.Notices.ToList().ForEach(LogNotice);
            findings.ThrowIfErrors();
            return (await Submit(loaded, stop)).Id;
        }
    }

    /// <summary>Goes on with a stored study, from its stored data.</summary>
    public Task ResumeAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, async handle => await Submit(await LoadedStudy.Stored(handle), handle.Cancellation), cancellationToken);

    /// <summary>Where a study stands now.</summary>
    public Task<StudyInfo> GetStatusAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, async handle => StudyInfo.Of(await handle.Status(), _connection), cancellationToken);

    /// <summary>Its status a few times a second, until it is no longer at work. The last says how it ended.</summary>
    public IAsyncEnumerable<StudyInfo> WatchAsync(string study, CancellationToken cancellationToken = default) =>
        Stream(study ?? throw new ArgumentNullException(nameof(study)), Statuses, cancellationToken);

    /// <summary>Its verdict and ranking, which are partial until it has finished. This reads every scenario.</summary>
    public Task<StudyResult> GetResultsAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, async handle => new StudyResult(await handle.Judge()), cancellationToken);

    /// <summary>Its scenarios that have ended, in order, a few in memory at a time.</summary>
    public IAsyncEnumerable<ScenarioRun> ReadScenariosAsync(string study, CancellationToken cancellationToken = default) =>
        Stream(study ?? throw new ArgumentNullException(nameof(study)), ScenarioRun.AllOf, cancellationToken);

    /// <summary>The stored studies, from the oldest.</summary>
    public Task<IReadOnlyList<StudyInfo>> ListAsync(StudyFilter? filter = null, CancellationToken cancellationToken = default) =>
        Run(stop => Listed(filter ?? new(), stop), cancellationToken);

    /// <summary>Stops a study, whoever submitted it, and keeps its finished work.</summary>
    public Task CancelAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, handle => Done(handle.Cancel()), cancellationToken);

    /// <summary>Deletes a study, and the results and data that no other study or project uses.</summary>
    public Task DeleteAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, handle => Done(handle.Delete()), cancellationToken);

    /// <summary>Judges all that a project has tried as one study, deleted studies included.</summary>
    public Task<StudyResult> GetProjectResultsAsync(string project, CancellationToken cancellationToken = default) =>
        OnProject(project, async handle => new StudyResult(await handle.Judge()), cancellationToken);

    /// <summary>Unseals the held-out periods of a study's project, for all its studies and for good. The project records it.</summary>
    public Task RevealAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, handle => handle.Reveal(), cancellationToken);

    /// <summary>Frees a project's record, and what it keeps of deleted studies.</summary>
    public Task DeleteProjectAsync(string project, CancellationToken cancellationToken = default) =>
        OnProject(project, handle => Done(handle.Delete()), cancellationToken);

    /// <summary>Closes the connection. Calls that are under way throw <see cref="ObjectDisposedException"/>. Studies go on.</summary>
    public ValueTask DisposeAsync() => Interlocked.Exchange(ref _isDisposed, 1) == 0 ? new(Task.Run(Close)) : ValueTask.CompletedTask;

    internal async Task<IReadOnlyList<StudyInfo>> Listed(StudyFilter filter, CancellationToken cancellation) =>
        [.. (await StudyList.All(_connection, cancellation)).Select(study => new StudyInfo(study, _connection)).Where(filter.Admits)];

    private static Action<HostApplicationBuilder>? LogTo(ILoggerFactory? logs) =>
        logs is null ? null : host => host.Services.AddSingleton(logs);

    private static async Task<bool> Done(Task work)
    {
        await work;
        return true;
    }

    // On the thread pool, so that nothing inside comes back to the caller's synchronization context.
    private static async Task<T> Detached<T>(Func<Task<T>> work)
    {
        try
        {
            return await Task.Run(work).ConfigureAwait(false);
        }
        catch (Exception failure) when (
            failure is UnreachableException or RefusedException or StorageException or DamageException or RunFailedException)
        {
            throw new ClusterException(failure);
        }
    }

    private Task<StudyHandle> Submit(LoadedStudy study, CancellationToken cancellation) =>
        new Submission(_connection, study, cancellation) { Warn = LogNotice }.Run();

    private static async IAsyncEnumerable<StudyInfo> Statuses(StudyHandle study)
    {
        StudyStatus? last = null;
        await foreach (var status in study.Statuses(status => status.IsAtWork))
        {
            last = status;
            yield return StudyInfo.Of(status, study.Connection);
        }

        if (last is not { IsAtWork: false })
        {
            throw study.Gone();
        }
    }

    private async Task Close()
    {
        await _closing.CancelAsync();
        await _connection.DisposeAsync();
    }

    private async Task<T> Run<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _closing.Token);
        return await Step(() => work(stop.Token), cancellation).ConfigureAwait(false);
    }

    private async Task<T> Step<T>(Func<Task<T>> work, CancellationToken cancellation)
    {
        ThrowIfStopped();
        try
        {
            return await Detached(work).ConfigureAwait(false);
        }
        catch (Exception)
        {
            // Work that is cut short can fail in any way, and with a token that the caller has never seen.
            ThrowIfStopped();
            throw;
        }

        void ThrowIfStopped()
        {
            ObjectDisposedException.ThrowIf(_isDisposed != 0, this);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    private Task<T> On<T>(string study, Func<StudyHandle, Task<T>> work, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(study);
        return Run(async stop => await work(await StudyList.Find(_connection, study, stop)), cancellation);
    }

    private Task<T> OnProject<T>(string project, Func<ProjectHandle, Task<T>> work, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(project);
        return Run(stop => work(new ProjectHandle(_connection, project, stop)), cancellation);
    }

    private async IAsyncEnumerable<T> Stream<T>(
        string study, Func<StudyHandle, IAsyncEnumerable<T>> read, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _closing.Token);
        var handle = await Step(() => StudyList.Find(_connection, study, stop.Token), cancellation).ConfigureAwait(false);
        var items = read(handle).GetAsyncEnumerator(stop.Token);
        try
        {
            while (await Step(() => items.MoveNextAsync().AsTask(), cancellation).ConfigureAwait(false))
            {
                yield return items.Current;
            }
        }
        finally
        {
            // Reads that were started ahead end with the stream.
            await stop.CancelAsync().ConfigureAwait(false);
            await Detached(() => Done(items.DisposeAsync().AsTask())).ConfigureAwait(false);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Notice}")]
    private partial void LogNotice(string notice);

    [LoggerMessage(LogLevel.Warning, "{Holdup}")]
    private static partial void LogWait(ILogger logger, string holdup);
}
