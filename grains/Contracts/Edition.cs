using Portfolio.Core;
using Portfolio.Core.Storage;

namespace Portfolio.Grains.Contracts;

/// <summary>What the clients and silos of one cluster must have in common.</summary>
/// <param name="EngineVersion">Of the results.</param>
/// <param name="Format">Of what is stored.</param>
/// <param name="Contracts">Of the grains' interfaces. Raise it when a call is removed or changes its form.</param>
internal readonly record struct Edition(int EngineVersion, int Format, int Contracts)
{
    public static readonly Edition Current = new(Engine.Version, StoredFormat.Version, Contracts: 2);

    private const int Base = 1000;

    /// <summary>As one number, which in format 1 is the engine version that its releases compare.</summary>
    public int Number => EngineVersion + (Base * (Format - 1)) + (Base * Base * (Contracts - 1));

    public static Edition Of(int number) => new(number % Base, (number / Base % Base) + 1, (number / Base / Base) + 1);

    public void RefuseUnlessCurrent(string holder)
    {
        if (this == Current)
        {
            return;
        }

        var (theirs, ours) = this with { Contracts = Current.Contracts } == Current
            ? ($"version {Contracts} of the grains' interfaces", $"version {Current.Contracts}")
            : (ToString(), Current.ToString());
        throw new RefusedException($"{holder} has {theirs}, and the silo has {ours}. Use one release for both.");
    }

    public override string ToString() => $"engine version {EngineVersion} and stored format {Format}";
}
