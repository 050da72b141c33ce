namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>A setting that names X must mean one thing, so no factor may share a column's name.</summary>
internal static class FactorNameCheck
{
    public static void Require(IReadOnlyList<string> factors, Recipe recipe)
    {
        if (factors.Count > InputLimits.Factors)
        {
            throw new InputException(
                $"That would be more than {InputLimits.Factors} factors, which is the limit. Each group of a --factor is one.");
        }

        var keys = factors.Select(Text.Normalise).ToHashSet();
        var named = recipe.AddedColumns.Concat(recipe.TeamFactors);
        if (named.FirstOrDefault(name => keys.Contains(Text.Normalise(name))) is { } clash)
        {
            throw new InputException(
                $"The fundamental risk model has a factor {Text.Quote(clash)}, so no column may have that name. "
                + $"Choose another, such as {Text.Quote($"my_{clash}")}.");
        }
    }
}
