namespace Portfolio.Core.Markets;

/// <summary>One date's cells of a column: numbers or labels.</summary>
/// <param name="Numbers">Padded, with NaN for an empty cell. Null for a column of text.</param>
/// <param name="Groups">With the label "" for an empty cell. Null for a column of numbers.</param>
internal sealed record Column(double[]? Numbers, Grouping? Groups = null)
{
    /// <summary>The position of the first empty cell; negative when there is none.</summary>
    public int FirstEmpty() => Numbers is not null ? Array.IndexOf(Numbers, double.NaN)
        : Groups!.Names is ["", ..] ? Array.IndexOf(Groups.GroupOf, 0)
        : -1;
}
