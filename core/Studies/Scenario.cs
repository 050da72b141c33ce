using Portfolio.Core.Settings;

namespace Portfolio.Core.Studies;

/// <summary>One configuration and seed of a study.</summary>
/// <param name="Id">A hash of its engine, data, holdings, settings and seed. The tables know it by this.</param>
/// <param name="Settings">Its configuration.</param>
/// <param name="Seed">Its seed.</param>
internal sealed record Scenario(string Id, StrategySettings Settings, long Seed)
{
    /// <summary>Where its results are stored, for any study. If nothing in it is random, this is the id that seed 1 gives.</summary>
    public required string StoredId { get; init; }

    public required string DataHash { get; init; }
}
