using Portfolio.Client.Connections;
using Portfolio.Core;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>A project, as a client sees it.</summary>
internal sealed class ProjectHandle(Connection connection, string name, CancellationToken cancellation)
{
    private readonly IProjectGrain _grain = connection.Grains.GetGrain<IProjectGrain>(About.NameFrom("project", name));

    public string Name => name;

    /// <summary>Whether a study of a project has a part in its verdict.</summary>
    public static bool IsCounted(StudyStatus member) =>
        member.Phase != StudyPhase.Deleting && (member.Tally.Counted > 0 || member.Phase == StudyPhase.Retrying);

    /// <summary>Null when there is no such project.</summary>
    public async Task<ProjectRecord?> TryRead()
    {
        try
        {
            return await connection.Call(_grain.Read, cancellation);
        }
        catch (DamageException)
        {
            throw Damaged();
        }
    }

    /// <summary>Throws if the study's terms are not the project's. It changes nothing.</summary>
    public async Task Check(StudyPlan plan, Action<string> warn)
    {
        if (await TryRead() is { IsBeingDeleted: false } record)
        {
            Admit(plan, record, warn);
        }
    }

    /// <summary>Throws if the study's terms are not the project's.</summary>
    public async Task Join(StudyPlan plan, Action<string> warn)
    {
        await TryRead();
        ProjectRecord record;
        while ((record = await connection.Call(() => _grain.Join(plan.Id(), new(plan.HoldOut, plan.RankBy)), cancellation)).IsBeingDeleted)
        {
            await Free(record);
        }

        Admit(plan, record, warn);
    }

    /// <summary>Refuses a new study that would leave too few shared periods to test, and warns of one that cuts them.</summary>
    public async Task CheckPeriods(LoadedStudy study, Action<string> warn)
    {
        var plan = study.Sweep.Plan;
        if (study.Markets.Count == 0 || await TryRead() is not { IsBeingDeleted: false } record || record.Studies.Contains(plan.Id()))
        {
            return;
        }

        if (record.Terms != new ProjectTerms(plan.HoldOut, plan.RankBy) || await FirstMember(record) is not { } first)
        {
            return;
        }

        var own = JudgedPeriods.Of(study.Sweep, data => study.Markets[plan.HashOfData(data)].Dates).Periods;
        var (before, shared) = (first.Judged.Periods.Length, first.Judged.Periods.Intersect(own).Count());
        var fact = $"This study runs only {shared} of the {Text.Count(before, "period")} that study {first.Id} of the project "
            + $"{Text.Quote(name)} is judged on. A project is judged on the periods that all its studies share";
        if (shared < LuckTest.LeastPeriods && before >= LuckTest.LeastPeriods)
        {
            throw new InputException($"{fact}, and would have no verdict. Give this study no project, or another.");
        }

        if (shared < before)
        {
            warn($"{fact}, even after one is deleted.");
        }
    }

    /// <summary>The listed studies that name it and are not counted, since it was deleted after they last ran.</summary>
    public async Task<List<string>> Outsiders(ProjectRecord record) =>
    [
        .. (await StudyList.All(connection, cancellation)).Where(study => study.Status?.Facts.Project == name.Trim())
            .Select(study => study.Id).Except(record.Studies),
    ];

    /// <summary>Unseals the held-out periods for all its studies, for good.</summary>
    public async Task Reveal(StudyPlan plan)
    {
        // The project may have been deleted since the study ran.
        await Join(plan, _ => { });
        await connection.Call(() => _grain.Reveal(plan.Id(), connection.User), cancellation);
    }

    /// <summary>Frees its record, and the results of its deleted studies. The others stay.</summary>
    public async Task Delete() => await Free(await connection.Call(_grain.BeginDeleting, cancellation) ?? throw Unknown());

    public async Task<StudyResults> Judge()
    {
        var record = await Read();
        return await Judge(record, await Members(record));
    }

    /// <summary>Null while one of its studies is at work, or none has a result.</summary>
    public async Task<VerdictNote?> VerdictInBrief()
    {
        if (await TryRead() is not { IsBeingDeleted: false } record)
        {
            return null;
        }

        var members = await Members(record);
        if (members is [] || members.Exists(IsAtWork))
        {
            return null;
        }

        var basis = VerdictNotes.BasisOf(members, record);
        if (record.Verdict?.Basis == basis)
        {
            return record.Verdict;
        }

        var note = VerdictNotes.Of(await Judge(record, members), basis);
        await VerdictNotes.Keep(connection, () => _grain.NoteVerdict(note));
        return note;
    }

    private static string Describe(DateOnly? holdOut) => holdOut is { } date ? $"hold_out: {Text.Of(date)}" : "no hold_out";

    private async Task<ProjectRecord> Read() => await TryRead() switch
    {
        null => throw Unknown(),
        { IsBeingDeleted: true } => throw new RunFailedException(
            $"The project {Text.Quote(name)} is being deleted. 'portfolio delete --project' finishes that."),
        var record => record,
    };

    private InputException Unknown() => new($"There is no project {Text.Quote(name)} in {connection.Place}.");

    private RunFailedException Damaged() => new(
        $"The stored project {Text.Quote(name)} is damaged. Free it with 'portfolio delete --project', and run its studies again.");

    private void Admit(StudyPlan plan, ProjectRecord record, Action<string> warn)
    {
        var (terms, differences) = (record.Terms, new List<string>());
        if (terms.HoldOut != plan.HoldOut)
        {
            differences.Add($"{Describe(terms.HoldOut)}, where this study has {Describe(plan.HoldOut)}");
        }

        if (terms.RankBy != plan.RankBy)
        {
            differences.Add($"rank_by: {terms.RankBy.Name()}, where this study has rank_by: {plan.RankBy.Name()}");
        }

        if (differences.Count > 0)
        {
            throw new InputException($"The first study of the project {Text.Quote(name)} fixed {string.Join(", and ", differences)}. "
                + "Give this study the same, or another project.");
        }

        if (record.IsSpentFor(plan.Id()) && record.Revealed is { Deed: var deed })
        {
            warn($"The years after {Text.Of(terms.HoldOut!.Value)} are spent: {deed.By} revealed them in the project {Text.Quote(name)} "
                + $"on {deed.At:yyyy-MM-dd}. They can no longer confirm a choice.");
        }
    }

    private async Task Free(ProjectRecord record)
    {
        foreach (var id in record.Studies)
        {
            await new StudyHandle(connection, id, cancellation).FreeIfRetired();
        }

        await connection.Call(() => _grain.EndDeleting(record.Created), cancellation);
    }

    // Those with a result, deleted or not. Damage must not pass for fewer trials.
    private async Task<List<StudyStatus>> Members(ProjectRecord record)
    {
        var listed = await StudyList.Stored(connection, record.Studies, cancellation);
        if (Array.Find(listed, study => study.Damage is not null) is { Damage: { } damage })
        {
            throw new DamageException(damage);
        }

        return [.. listed.Select(study => study.Status!).Where(IsCounted)];
    }

    // Null if it has none that can be read now. That must not keep another study from running.
    private async Task<StudyOutline?> FirstMember(ProjectRecord record)
    {
        try
        {
            return await Members(record) is [var first, ..] ? (await Open(first, record)).Outline : null;
        }
        catch (Exception failure) when (failure is DamageException or RunFailedException or RefusedException)
        {
            return null;
        }
    }

    private Task<StudyReader> Open(StudyStatus member, ProjectRecord record) =>
        StudyReader.Open(new(connection, member.Id, cancellation) { SeesRetired = true }, record);

    private bool IsAtWork(StudyStatus status) => StudyList.StateOf(status, connection) is StudyState.Running or StudyState.Retrying;

    private async Task<StudyResults> Judge(ProjectRecord record, List<StudyStatus> members)
    {
        var readers = new List<StudyReader>();
        foreach (var member in members)
        {
            readers.Add(await Open(member, record));
        }

        var pooled = readers.Zip(members, (reader, status) => new PoolMember(reader.Outline, reader.HasEnded, IsAtWork(status)));
        var pool = new Pool(name, [.. pooled]);
        return await StudyReader.Consistently(readers, () => StudyJudge.Judge(new ProjectReader(pool, readers)));
    }
}
