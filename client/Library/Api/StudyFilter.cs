namespace Portfolio.Client;

/// <summary>Which studies to list. A study must meet all that is given.</summary>
public sealed class StudyFilter
{
    /// <summary>In any case.</summary>
    public string? Owner { get; init; }

    /// <summary>Exactly.</summary>
    public string? Project { get; init; }

    /// <summary>It must have each, in any case.</summary>
    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>Where it stands.</summary>
    public StudyState? State { get; init; }

    internal bool Admits(StudyInfo study) =>
        (Owner is null || Owner.Equals(study.Owner, StringComparison.OrdinalIgnoreCase))
        && (Project is null || Project == study.Project)
        && Tags.All(tag => study.Tags.Contains(tag, StringComparer.OrdinalIgnoreCase))
        && (State is null || State == study.State);
}
