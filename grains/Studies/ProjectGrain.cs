using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>Owns a project's record. The trials themselves stay with its studies, which are retired and not deleted.</summary>
[GrainType("project")]
internal sealed class ProjectGrain(IGrainContext context, Store store, StudyIndex studies, TimeProvider clock) : IGrainBase, IProjectGrain
{
    public IGrainContext GrainContext => context;

    private string Name => this.GetPrimaryKeyString();

    // Never cached, since another process may share the state folder.
    private Stored<ProjectRecord> Record => Projects.In(store, Name);

    public Task<ProjectRecord?> Read() => Record.Get();

    public async Task<ProjectRecord> Join(string studyId, ProjectTerms terms) => (await Record.Update(stored =>
    {
        var record = stored ?? new ProjectRecord(clock.GetUtcNow(), terms);
        var mayJoin = record.Terms == terms && !record.IsBeingDeleted && !record.Studies.Contains(studyId);
        return mayJoin ? record with { Studies = [.. record.Studies, studyId] } : record;
    }))!;

    public Task Reveal(string studyId, string by) => Record.Update(
        stored => stored is { Revealed: null }
            ? stored with { Revealed = new(new(DeedKind.Revealed, by, clock.GetUtcNow()), studyId, stored.Studies.Length) }
            : stored,
        Purpose.Upkeep);

    public Task NoteVerdict(VerdictNote verdict) => Record.Update(stored => stored is null ? null : stored with { Verdict = verdict });

    public async Task<ProjectRecord?> BeginDeleting()
    {
        var record = Record;
        if ((await record.Reread()).IsDamaged)
        {
            var members = await studies.InProject(Name);
            await record.Mend(new(clock.GetUtcNow(), new(null, default)) { Studies = members, IsBeingDeleted = true });
        }

        return await record.Update(
            stored => stored is { IsBeingDeleted: false } ? stored with { IsBeingDeleted = true } : stored, Purpose.Upkeep);
    }

    public Task EndDeleting(DateTimeOffset created) =>
        Record.Update(stored => stored is { IsBeingDeleted: true } && stored.Created == created ? null : stored);
}
