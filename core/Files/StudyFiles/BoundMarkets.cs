using Portfolio.Core.Markets;
using Portfolio.Core.Storage;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>The data sets that a study stores. One that was read is stored once for each set of columns that is used with it.</summary>
internal sealed class BoundMarkets
{
    private readonly Dictionary<(CrossSection[] AsRead, string Columns), string> _hashes = [];

    public Dictionary<string, Market> ByHash { get; } = [];

    /// <summary>Gives its hash.</summary>
    public string Add(Market asRead, Market bound)
    {
        var key = (asRead.Sections, string.Join('\n', bound.Sections[0].Further.Keys.Order(StringComparer.Ordinal)));
        if (!_hashes.TryGetValue(key, out var hash))
        {
            _hashes[key] = hash = MarketCodec.HashOf(bound);
            ByHash.TryAdd(hash, bound);
        }

        return hash;
    }
}
