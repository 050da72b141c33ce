using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Records;

/// <summary>Where projects' records are. Only a project's grain writes its own.</summary>
internal static class Projects
{
    // A name may hold anything.
    public static Stored<ProjectRecord> In(Store store, string name) => store.Open<ProjectRecord>("project", StudyPlan.Hash(name, 10));

    /// <summary>A record that is damaged may have had the study, so it counts as keeping it.</summary>
    public static async Task<bool> Keep(Store store, string studyId, StudyState study) =>
        study.Facts?.Project is { } name
        && await In(store, name).Reread() is var found
        && (found.IsDamaged || found.Value?.Keeps(studyId) == true);
}
