using Orleans.Placement;
using Orleans.Runtime.Placement;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Crews;

/// <summary>On the silo that a crew's key names, or nowhere.</summary>
/// <remarks>A hint that missed once would go on missing for as long as its address was cached.</remarks>
[GenerateSerializer]
[Immutable]
[Alias("crew-placement")]
internal sealed class CrewPlacement : PlacementStrategy
{
    public static SiloAddress SiloFor(string key, IEnumerable<SiloAddress> silos) =>
        silos.FirstOrDefault(silo => key.EndsWith(ICrewGrain.KeyOf("", silo), StringComparison.Ordinal))
        ?? throw new SiloUnavailableException($"The silo of the crew {key} has left, or is not known here yet.");
}

[AttributeUsage(AttributeTargets.Class)]
internal sealed class CrewPlacementAttribute() : PlacementAttribute(new CrewPlacement());

internal sealed class CrewDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) =>
        Task.FromResult(CrewPlacement.SiloFor(target.GrainIdentity.Key.ToString(), context.GetCompatibleSilos(target)));
}
