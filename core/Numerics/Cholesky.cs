namespace Portfolio.Core.Numerics;

/// <summary>A = LL', in place. Ours rather than a library's because it runs in inner loops and must not allocate.</summary>
internal static class Cholesky
{
    /// <summary>Replaces the lower triangle with L and zeroes the rest. False when A is not positive definite.</summary>
    public static bool TryFactor(Matrix matrix, int size)
    {
        for (var j = 0; j < size; j++)
        {
            var pivotRow = matrix[j];
            var diagonal = pivotRow[j];
            // With zeros from the diagonal on, whole vectors can be multiplied.
            pivotRow[j..].Clear();
            var known = pivotRow[..Kernels.Pad(j)];
            var square = diagonal - Kernels.Dot(known, known);
            if (!(square > 0))
            {
                return false;
            }

            var root = Math.Sqrt(square);
            var inverse = 1 / root;
            for (var i = j + 1; i < size; i++)
            {
                var row = matrix[i];
                row[j] = (row[j] - Kernels.Dot(known, row)) * inverse;
            }

            pivotRow[j] = root;
        }

        return true;
    }

    /// <summary>Replaces x with A⁻¹x, given the factor.</summary>
    public static void Solve(Matrix factor, int size, Span<double> x)
    {
        for (var i = 0; i < size; i++)
        {
            var own = x[i];
            x[i] = 0;
            x[i] = (own - Kernels.Dot(factor.Slice(i, 0, Kernels.Pad(i)), x)) / factor[i, i];
        }

        for (var i = size - 1; i >= 0; i--)
        {
            var solved = x[i] / factor[i, i];
            Kernels.AddScaled(x[..Kernels.Pad(i)], -solved, factor[i]);
            x[i] = solved;
        }
    }
}
