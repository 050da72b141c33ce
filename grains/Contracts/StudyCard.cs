using Portfolio.Core.Studies;

namespace Portfolio.Grains.Contracts;

/// <summary>What a study says of itself. It changes no result, and is no part of its id. Null is what was not said.</summary>
[GenerateSerializer]
[Immutable]
[Alias("study-card")]
internal sealed record StudyCard
{
    public static readonly StudyCard Blank = new();

    [Id(0)]
    public string? Owner { get; init; }

    [Id(1)]
    public string? Description { get; init; }

    [Id(2)]
    public string[]? Tags { get; init; }

    [Id(3)]
    public Priority? Priority { get; init; }

    /// <summary>Where its data was, on the machine that submitted it.</summary>
    [Id(4)]
    public string? DataFolder { get; init; }

    [Id(5)]
    public string? HoldingsPath { get; init; }

    /// <summary>What is said again replaces what was said before. That is the same object if nothing differs.</summary>
    public StudyCard Over(StudyCard earlier)
    {
        var merged = earlier with
        {
            Owner = Owner ?? earlier.Owner,
            Description = Description ?? earlier.Description,
            Tags = Tags is null || Tags.SequenceEqual(earlier.Tags ?? []) ? earlier.Tags : Tags,
            Priority = Priority ?? earlier.Priority,
            DataFolder = earlier.DataFolder ?? DataFolder,
            HoldingsPath = earlier.HoldingsPath ?? HoldingsPath,
        };
        return merged == earlier ? earlier : merged;
    }
}
