namespace Portfolio.Core.Numerics;

/// <summary>Quickselect, with partitions that do not branch, since comparisons of gains cannot be predicted.</summary>
internal static class Selection
{
    /// <summary>The value with so many before it in ascending order. The values are reordered.</summary>
    public static double Smallest(Span<double> values, int rank)
    {
        while (true)
        {
            double first = values[0], middle = values[values.Length / 2], last = values[^1];
            var pivot = Math.Max(Math.Min(first, middle), Math.Min(Math.Max(first, middle), last));
            var below = Partition(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            var upToPivot = below + Partition(values[below..], Math.BitIncrement(pivot));
            if (rank < upToPivot || upToPivot == 0)
            {
                return pivot;
            }

            values = values[upToPivot..];
            rank -= upToPivot;
        }
    }

    private static int Partition(Span<double> values, double pivot)
    {
        var below = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            (values[i], values[below]) = (values[below], value);
            below += value < pivot ? 1 : 0;
        }

        return below;
    }
}
