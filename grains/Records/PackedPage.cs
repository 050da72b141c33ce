using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Records;

/// <summary>Where a page of periods is in a pack.</summary>
[GenerateSerializer]
[Immutable]
[Alias("packed-page")]
internal sealed record PackedPage([property: Id(0)] ObjectPart Figures, [property: Id(1)] ObjectPart Weights)
{
    public static string WeightsKey(string pageKey) => $"{pageKey}/weights";
}
