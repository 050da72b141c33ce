using Portfolio.Client.Connections;
using Portfolio.Core;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>Finds stored studies, and starts none of them.</summary>
internal static class StudyList
{
    /// <summary>With the retired ones. Null ids give all.</summary>
    public static Task<ListedStudy[]> Stored(Connection connection, string[]? ids, CancellationToken cancellation) =>
        connection.Call(() => Catalog(connection).Statuses(ids), cancellation);

    /// <summary>From the oldest, with those whose records are damaged last.</summary>
    public static async Task<List<ListedStudy>> All(Connection connection, CancellationToken cancellation) =>
    [
        .. (await Stored(connection, ids: null, cancellation))
            .Where(study => study.Status?.Phase != StudyPhase.Retired)
            .OrderBy(study => study.Status?.Submitted ?? DateTimeOffset.MaxValue),
    ];

    /// <summary>By its id, by enough of the start of that, or by a name that no other has.</summary>
    public static async Task<StudyHandle> Find(Connection connection, string typed, CancellationToken cancellation)
    {
        var (name, start) = (typed.Trim(), typed.Trim().ToLowerInvariant());
        var isWhole = start.Length > 0 && await connection.Call(() => Catalog(connection).Has(start), cancellation);
        var matching = (await Stored(connection, isWhole ? [start] : null, cancellation))
            .Where(study => Matches(study.Id, study.Status?.Name))
            .ToLookup(study => study.Status?.Phase == StudyPhase.Retired);
        return matching[false].Select(study => study.Id).ToList() switch
        {
            [var id] => new StudyHandle(connection, id, cancellation),
            [] => throw new InputException(
                $"There is no study {Text.Quote(typed)} in {connection.Place}. {await Fate() ?? "'portfolio list' shows the ids."}"),
            var several => throw new InputException($"{Text.Quote(typed)} could be {Text.Sample(several)}. Give one of these ids."),
        };

        bool Matches(string id, string? own) => start.Length > 0 && (id.StartsWith(start, StringComparison.Ordinal) || own == name);

        async Task<string?> Fate()
        {
            var retired = matching[true].Select(study => new Deletion(study.Id, study.Status!.Name, study.Status.History[^1]));
            var deletions = await connection.Call(Catalog(connection).Deletions, cancellation);
            return deletions.Concat(retired).LastOrDefault(each => Matches(each.StudyId, each.Name)) is var (id, _, deed)
                ? $"{deed.By} deleted study {id} at {deed.At:yyyy-MM-dd HH:mm}Z."
                : null;
        }
    }

    /// <summary>An embedded study goes on only while its command does.</summary>
    public static StudyState StateOf(StudyStatus status, Connection connection) => status switch
    {
        { Damage: not null, Phase: not StudyPhase.Deleting } => StudyState.Damaged,
        { Phase: StudyPhase.Running or StudyPhase.Retrying } when connection.IsEmbedded && LiveRunOf(status, connection) is null =>
            StudyState.Interrupted,
        { Phase: StudyPhase.Uploading } => StudyState.Uploading,
        { Phase: StudyPhase.Running } => StudyState.Running,
        { Phase: StudyPhase.Retrying } => StudyState.Retrying,
        { Phase: StudyPhase.Finished } => StudyState.Finished,
        { Phase: StudyPhase.Cancelled } => StudyState.Cancelled,
        { Phase: StudyPhase.Outdated } => StudyState.Outdated,
        _ => StudyState.Deleting,
    };

    /// <summary>What the process that runs it in a state folder says of it.</summary>
    public static LiveRun? LiveRunOf(StudyStatus status, Connection connection) =>
        status.IsAtWork && connection.Local?.Running() is { } run && run.StudyId == status.Id ? run : null;

    private static ICatalogGrain Catalog(Connection connection) => connection.Grains.GetGrain<ICatalogGrain>(0);
}
