using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Records;

/// <summary>Who deleted the latest studies, whose own records are gone. It goes with the last study, so that nothing is left.</summary>
[GenerateSerializer]
[Immutable]
[Alias("deletions")]
internal sealed record Deletions([property: Id(0)] Deletion[] Latest) : IVersioned
{
    private const int MostKept = 200;

    [Id(1)]
    public int Format { get; init; } = StoredFormat.Version;

    public static Stored<Deletions> In(Store store) => store.Open<Deletions>("deletions", "latest");

    public static Deletions With(Deletions? known, Deletion added) =>
        new([.. (known?.Latest ?? []).Where(each => each.StudyId != added.StudyId).TakeLast(MostKept - 1), added]);
}
