namespace Portfolio.Grains.Contracts;

/// <summary>Says what one silo is doing.</summary>
[Alias("vitals")]
internal interface IVitalsGrain : IGrainWithStringKey
{
    [Alias("read")]
    Task<Vitals> Read();

    static IVitalsGrain Of(IGrainFactory grains, SiloAddress silo) => grains.GetGrain<IVitalsGrain>(ICrewGrain.KeyOf("", silo));
}

/// <param name="Workers">Its threads for backtests.</param>
/// <param name="Busy">How many are solving now.</param>
/// <param name="Periods">How many it has solved since it started.</param>
[GenerateSerializer]
[Immutable]
[Alias("silo-vitals")]
internal sealed record Vitals([property: Id(0)] int Workers, [property: Id(1)] int Busy, [property: Id(2)] long Periods);
