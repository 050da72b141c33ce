using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>The named factors of a model. The first set is of groups that cover every asset, so those carry the market.</summary>
internal sealed class FactorList(IReadOnlyList<FactorSet> sets)
{
    public string[] Names { get; } = [.. sets.SelectMany(set => set.Names)];

    /// <summary>For each factor.</summary>
    public bool[] IsGroup { get; } = [.. sets.SelectMany(set => set.Names.Select(_ => set.AreGroups))];

    /// <summary>How many of the first factors carry the market.</summary>
    public int Sectors => sets[0].Names.Length;

    /// <summary>A row for each factor, and then some of zeros.</summary>
    public Matrix Exposures(KnownData known, int spareRows)
    {
        var exposures = new Matrix(Names.Length + spareRows, known.Count);
        Write(known, exposures, _ => true);
        return exposures;
    }

    /// <summary>Whether a team's factor has new values after one date, up to another.</summary>
    public bool AreRenewed(DateOnly after, DateOnly upTo) => sets.Any(set => set.Panel?.CountUpTo(upTo) > set.Panel?.CountUpTo(after));

    /// <summary>Writes the rows of the team's dated factors again.</summary>
    public void Renew(KnownData known, Matrix exposures) => Write(known, exposures, set => set.Panel is not null);

    private void Write(KnownData known, Matrix exposures, Func<FactorSet, bool> isWanted)
    {
        var row = 0;
        foreach (var set in sets)
        {
            if (isWanted(set))
            {
                exposures.All.Slice(row * exposures.Stride, set.Names.Length * exposures.Stride).Clear();
                set.Write(known, exposures, row);
            }

            row += set.Names.Length;
        }
    }
}
