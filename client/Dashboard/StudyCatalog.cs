using System.Diagnostics;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <param name="Studies">Those at work, and then the others, each from the newest.</param>
/// <param name="Projects">From the one with the newest study.</param>
internal sealed record StudyListing(List<StudyView> Studies, List<ProjectView> Projects);

/// <summary>Follows all stored studies, and reads again only those that may have changed.</summary>
internal sealed class StudyCatalog(CancellationToken stop)
{
    /// <summary>How many studies' tags are looked at for each second that passes.</summary>
    private const double ScanRate = 250;

    /// <summary>A count is still saved for a moment after its study has stopped.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, StudyView> _studies = [];
    private readonly Dictionary<string, long> _changed = [];
    private Dictionary<string, ProjectRecord?> _projects = [];
    private Dictionary<string, string> _versions = [];
    private long _scanned;

    public async Task<StudyListing> Read(Connection connection)
    {
        var scans = _scanned == 0 || Stopwatch.GetElapsedTime(_scanned).TotalSeconds > _versions.Count / ScanRate;
        var versions = scans ? await connection.Call(connection.Grains.GetGrain<IViewerGrain>(0).Versions, stop) : _versions;
        var changed = versions.Where(each => _versions.GetValueOrDefault(each.Key) != each.Value).Select(each => each.Key).ToList();
        var unsettled = _studies.Values.Where(study => study.Status?.IsAtWork != false || study.Listed.Damage is not null);
        string[] stale = [.. changed.Union(_changed.Keys).Union(unsettled.Select(study => study.Id))];
        var fresh = stale is [] ? [] : await StudyList.Stored(connection, stale, stop);
        var listed = _studies.Values.Select(study => study.Listed).ExceptBy(stale, study => study.Id).Concat(fresh)
            .Where(study => versions.ContainsKey(study.Id)).ToList();
        if (scans)
        {
            _projects = await ProjectsOf(listed, connection);
        }

        // Nothing is kept until all has been read, so a failure hides no change.
        NoteChanges(_scanned == 0 ? RecentAmong(fresh) : changed);
        (_versions, _scanned) = (versions, scans ? Stopwatch.GetTimestamp() : _scanned);
        var views = listed.ConvertAll(study => ViewOf(study, connection));
        _studies.Clear();
        views.ForEach(view => _studies[view.Id] = view);
        return Listing();
    }

    private static IEnumerable<string> RecentAmong(ListedStudy[] studies) =>
        studies.Where(study =>
            study.Status?.History is [.., var last] && DateTimeOffset.UtcNow - last.At < Settling).Select(study => study.Id);

    // Orleans makes new arrays for each answer.
    private static bool AreAlike(ProjectRecord? one, ProjectRecord? other) => one is null || other is null
        ? one == other
        : one with { Studies = other.Studies } == other && one.Studies.SequenceEqual(other.Studies);

    private void NoteChanges(IEnumerable<string> changed)
    {
        foreach (var id in _changed.Keys.Where(id => Stopwatch.GetElapsedTime(_changed[id]) > Settling).ToList())
        {
            _changed.Remove(id);
        }

        foreach (var id in changed)
        {
            _changed[id] = Stopwatch.GetTimestamp();
        }
    }

    private async Task<Dictionary<string, ProjectRecord?>> ProjectsOf(List<ListedStudy> studies, Connection connection)
    {
        var names = studies.Select(study => study.Status?.Facts.Project).OfType<string>().Distinct().ToList();
        return names.Zip(await Task.WhenAll(names.Select(RecordOf))).ToDictionary();

        async Task<ProjectRecord?> RecordOf(string name)
        {
            try
            {
                var (known, read) = (_projects.GetValueOrDefault(name), await new ProjectHandle(connection, name, stop).TryRead());
                return AreAlike(known, read) ? known : read;
            }
            catch (RunFailedException)
            {
                // It is damaged, which its studies' verdicts will say.
                return null;
            }
        }
    }

    // The same object while nothing has changed, so that what was made from it can be kept.
    private StudyView ViewOf(ListedStudy study, Connection connection)
    {
        var project = study.Status?.Facts.Project is { } name ? _projects.GetValueOrDefault(name) : null;
        var known = _studies.GetValueOrDefault(study.Id);
        return ReferenceEquals(known?.Listed, study) && ReferenceEquals(known.Project, project) ? known : new(study, project, connection);
    }

    private StudyListing Listing()
    {
        var newestFirst = _studies.Values.OrderByDescending(study => study.Info.Submitted).ThenBy(study => study.Id).ToList();
        var projects =
            from name in newestFirst.Select(study => study.Info.Project).OfType<string>().Distinct()
            let record = _projects.GetValueOrDefault(name)
            where record is { IsBeingDeleted: false }
            select new ProjectView(name, record, [.. record.Studies.Select(_studies.GetValueOrDefault).OfType<StudyView>()]);
        var shown = newestFirst.Where(study => study.Status?.Phase != StudyPhase.Retired);
        return new([.. shown.OrderBy(study => !study.IsRunning)], [.. projects]);
    }
}
