using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>A, the rows that are sums of weights: the budget, then those with a coefficient for each asset, then groups.</summary>
/// <param name="Dense">Each one's coefficients, padded.</param>
/// <param name="Groups">Each way of sorting the assets into groups.</param>
internal sealed record SumRows(double[][] Dense, GroupRows[] Groups)
{
    public const int Budget = 0;
    public const int FirstDense = 1;

    public int Count { get; } = Groups is [.., var last] ? last.End : FirstDense + Dense.Length;

    /// <summary>Adds A'ν.</summary>
    public void AddSlopes(ReadOnlySpan<double> prices, Span<double> slopes)
    {
        Kernels.Add(slopes, prices[Budget]);
        for (var i = 0; i < Dense.Length; i++)
        {
            if (prices[FirstDense + i] != 0)
            {
                Kernels.AddScaled(slopes, prices[FirstDense + i], Dense[i]);
            }
        }

        foreach (var groups in Groups)
        {
            var ofGroups = prices[groups.First..groups.End];
            if (ofGroups.ContainsAnyExcept(0.0))
            {
                Kernels.AddGathered(slopes, ofGroups, groups.GroupOf);
            }
        }
    }

    /// <summary>Adds Aw, but for the budget, for a weight for every asset.</summary>
    public void AddActivities(ReadOnlySpan<double> weights, Span<double> activities)
    {
        for (var i = 0; i < Dense.Length; i++)
        {
            activities[FirstDense + i] += Kernels.Dot(weights, Dense[i]);
        }

        foreach (var groups in Groups)
        {
            Kernels.AddScattered(activities[groups.First..groups.End], weights, groups.GroupOf);
        }
    }

    /// <summary>Adds one asset's column of A, times its weight.</summary>
    public void AddColumn(int asset, double weight, Span<double> activities)
    {
        activities[Budget] += weight;
        for (var i = 0; i < Dense.Length; i++)
        {
            activities[FirstDense + i] += weight * Dense[i][asset];
        }

        foreach (var groups in Groups)
        {
            activities[groups.First + groups.GroupOf[asset]] += weight;
        }
    }

    /// <summary>Writes one row's coefficients for some assets.</summary>
    public void WriteRow(int row, ReadOnlySpan<int> assets, Span<double> result)
    {
        var dense = row >= FirstDense && row - FirstDense < Dense.Length ? Dense[row - FirstDense] : null;
        GroupRows? groups = null;
        foreach (var each in Groups)
        {
            groups = row >= each.First ? each : groups;
        }

        for (var i = 0; i < assets.Length; i++)
        {
            result[i] = dense is not null ? dense[assets[i]] : groups is null || groups.First + groups.GroupOf[assets[i]] == row ? 1 : 0;
        }
    }

    /// <summary>Writes what each of some holdings adds to each row, into a matrix of zeros with a column for each.</summary>
    public void WriteRows(ReadOnlySpan<int> assets, double[] weights, Matrix result)
    {
        weights.AsSpan(0, assets.Length).CopyTo(result[Budget]);
        for (var row = 0; row < Dense.Length; row++)
        {
            Kernels.Gather(Dense[row], assets, result[FirstDense + row]);
            Kernels.Multiply(result[FirstDense + row], weights);
        }

        foreach (var groups in Groups)
        {
            for (var i = 0; i < assets.Length; i++)
            {
                result[groups.First + groups.GroupOf[assets[i]], i] = weights[i];
            }
        }
    }

    /// <summary>The same rows over some of the assets.</summary>
    public SumRows Of(int[] assets) => new(
        Array.ConvertAll(Dense, coefficients => Kernels.Gather(coefficients, assets)),
        Array.ConvertAll(Groups, groups => groups.Of(assets)));
}

/// <summary>The rows from <paramref name="First"/> to before <paramref name="End"/>, one for each group.</summary>
internal sealed record GroupRows(int First, int End, int[] GroupOf)
{
    /// <summary>The same rows over some of the assets.</summary>
    public GroupRows Of(int[] assets) => this with { GroupOf = Array.ConvertAll(assets, asset => GroupOf[asset]) };
}
