namespace Portfolio.Core.Preparation;

/// <summary>One stay in the index: from its first day in, to its first day out. Null leaves that end open.</summary>
internal sealed record Spell(string Asset, DateOnly? From, DateOnly? To);

/// <summary>When each asset was in the index.</summary>
internal sealed class Membership(string path, IEnumerable<Spell> spells)
{
    private readonly ILookup<string, Spell> _spells = spells.ToLookup(spell => spell.Asset, StringComparer.Ordinal);

    public string Path => path;

    public IEnumerable<string> Assets => _spells.Select(asset => asset.Key);

    /// <summary>How many members each date lists, when the file has lists.</summary>
    public IReadOnlyList<(DateOnly Date, int Count)> Lists { get; init; } = [];

    public bool Includes(string asset, DateOnly date) => _spells[asset].Any(spell => !(spell.From > date) && !(spell.To <= date));
}
