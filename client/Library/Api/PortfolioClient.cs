using System.Runtime.CompilerServices;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Verdicts;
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
    private int _isDisposed;

    internal PortfolioClient(Connection connection, ILogger? logger = null) =>
        (_connection, _logger) = (connection, logger ?? NullLogger.Instance);

    /// <summary>Connects, or gives up within about 15 seconds.</summary>
    /// <param name="cluster">Its Redis, as a connection string or a redis:// URL.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellationToken">Stops the waiting.</param>
    public static Task<PortfolioClient> ConnectAsync(
        string cluster, PortfolioClientOptions? options = null, CancellationToken cancellationToken = default) => Detached(async () =>
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(cluster);
        var (logs, user) = (options?.LoggerFactory, options?.User is { } name ? About.NameFrom("User", name) : Connection.UsualUser());
        var tls = MutualTls.From(options?.TlsCertificate, options?.TlsKey, options?.TlsAuthority);
        var connection = await ClusterClient.Connect(new RedisAddress(cluster), tls, cancellationToken, LogTo(logs));
        connection.User = user;
        return new PortfolioClient(connection, logs?.CreateLogger<PortfolioClient>());
    });

    /// <summary>Checks a study, uploads its data, and starts it or goes on with it. What is odd in it is logged as warnings.</summary>
    /// <returns>Its id. The cluster finishes it with no client attached.</returns>
    public Task<string> SubmitAsync(Study study, CancellationToken cancellationToken = default) => Run(async () =>
    {
        ArgumentNullException.ThrowIfNull(study);
        var findings = new Findings();
        var loaded = await Task.Run(() => study.Prepare(findings), cancellationToken).WaitAsync(cancellationToken);
        findings.Notices.ToList().ForEach(LogNotice);
        findings.ThrowIfErrors();
        return (await Submit(loaded, cancellationToken)).Id;
    });

    /// <summary>Goes on with a stored study, from its stored data.</summary>
    public Task ResumeAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, async handle => await Submit(await LoadedStudy.Stored(handle), cancellationToken), cancellationToken);

    /// <summary>Where a study stands now.</summary>
    public Task<StudyInfo> GetStatusAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, async handle => StudyInfo.Of(await handle.Status(), _connection), cancellationToken);

    /// <summary>Its status a few times a second, until it is no longer at work. The last says how it ended.</summary>
    public async IAsyncEnumerable<StudyInfo> WatchAsync(
        string study, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var handle = await On(study, Task.FromResult, cancellationToken).ConfigureAwait(false);
        StudyStatus? last = null;
        await foreach (var each in Stream(handle.Statuses(status => status.IsAtWork), cancellationToken).ConfigureAwait(false))
        {
            last = each;
            yield return StudyInfo.Of(each, _connection);
        }

        if (last is not { IsAtWork: false })
        {
            throw new ClusterException(handle.Gone());
        }
    }

    /// <summary>Its verdict and ranking, which are partial until it has finished. This reads every scenario.</summary>
    public Task<StudyResult> GetResultsAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, async handle => new StudyResult(await handle.Judge()), cancellationToken);

    /// <summary>Its scenarios that have ended, in order, a few in memory at a time.</summary>
    public async IAsyncEnumerable<ScenarioRun> ReadScenariosAsync(
        string study, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var reader = await On(study, handle => StudyReader.Open(handle), cancellationToken).ConfigureAwait(false);
        var scenarios = reader.ReadAll(withWeights: true).SelectMany(batch => batch).Select(WithMarket);
        await foreach (var scenario in Stream(scenarios, cancellationToken).ConfigureAwait(false))
        {
            yield return scenario;
        }

        async ValueTask<ScenarioRun> WithMarket(ScenarioResult result, CancellationToken _) =>
            new(result, await reader.MarketWith(result.Scenario.DataHash));
    }

    /// <summary>The stored studies, from the oldest.</summary>
    public Task<IReadOnlyList<StudyInfo>> ListAsync(StudyFilter? filter = null, CancellationToken cancellationToken = default) =>
        Run(() => Listed(filter ?? new(), cancellationToken));

    /// <summary>Stops a study, whoever submitted it, and keeps its finished work.</summary>
    public Task CancelAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, handle => Done(handle.Cancel()), cancellationToken);

    /// <summary>Deletes a study, and the results and data that no other study or project uses.</summary>
    public Task DeleteAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, handle => Done(handle.Delete()), cancellationToken);

    /// <summary>Judges all that a project has tried as one study, deleted studies included.</summary>
    public Task<StudyResult> GetProjectResultsAsync(string project, CancellationToken cancellationToken = default) =>
        Run(async () => new StudyResult(await new ProjectHandle(_connection, project, cancellationToken).Judge()));

    /// <summary>Unseals the held-out periods of a study's project, for all its studies and for good. The project records it.</summary>
    public Task RevealAsync(string study, CancellationToken cancellationToken = default) =>
        On(study, handle => handle.Reveal(), cancellationToken);

    /// <summary>Frees a project's record, and what it keeps of deleted studies.</summary>
    public Task DeleteProjectAsync(string project, CancellationToken cancellationToken = default) =>
        Run(() => Done(new ProjectHandle(_connection, project, cancellationToken).Delete()));

    /// <summary>Closes the connection. Studies go on.</summary>
    public ValueTask DisposeAsync() => Interlocked.Exchange(ref _isDisposed, 1) == 0 ? _connection.DisposeAsync() : ValueTask.CompletedTask;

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

    private Task<T> Run<T>(Func<Task<T>> work)
    {
        ObjectDisposedException.ThrowIf(_isDisposed != 0, this);
        return Detached(work);
    }

    private Task<T> On<T>(string study, Func<StudyHandle, Task<T>> work, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(study);
        return Run(async () => await work(await StudyList.Find(_connection, study, cancellation)));
    }

    private async IAsyncEnumerable<T> Stream<T>(IAsyncEnumerable<T> source, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var items = source.GetAsyncEnumerator(cancellation);
        await using (items.ConfigureAwait(false))
        {
            while (await Run(() => items.MoveNextAsync().AsTask()).ConfigureAwait(false))
            {
                yield return items.Current;
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Notice}")]
    private partial void LogNotice(string notice);
}
