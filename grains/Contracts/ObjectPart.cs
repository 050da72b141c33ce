namespace Portfolio.Grains.Contracts;

/// <summary>Where a checksummed value is in the object store.</summary>
[GenerateSerializer]
[Immutable]
[Alias("object-part")]
internal sealed record ObjectPart([property: Id(0)] string Name, [property: Id(1)] int Offset, [property: Id(2)] int Length)
{
    public int End => Offset + Length;
}
