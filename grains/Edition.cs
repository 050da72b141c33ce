using Portfolio.Core;
using Portfolio.Core.Storage;

namespace Portfolio.Grains;

/// <summary>What the clients and silos of one cluster must have in common.</summary>
internal readonly record struct Edition(int EngineVersion, int Format)
{
    public static readonly Edition Current = new(Engine.Version, StoredFormat.Version);

    private const int EnginesInAFormat = 1000;

    /// <summary>As one number, which in format 1 is the engine version that its releases compare.</summary>
    public int Number => EngineVersion + (EnginesInAFormat * (Format - 1));

    public static Edition Of(int number) => new(number % EnginesInAFormat, (number / EnginesInAFormat) + 1);

    public void RefuseUnlessCurrent(string holder)
    {
        if (this != Current)
        {
            throw new RefusedException($"{holder} has {this}, and the silo has {Current}. Use one release for both.");
        }
    }

    public override string ToString() => $"engine version {EngineVersion} and stored format {Format}";
}
