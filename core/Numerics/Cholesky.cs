namespace Portfolio.Core.Numerics;

/// <summary>A = LL', in place. Ours rather than a library's because it runs in inner loops and must not allocate.</summary>
internal static class Cholesky
{
    /// <summary>Columns that are finished in one pass down the rows, so that a large matrix is not read again for each.</summary>
    private const int Panel = 8;

    /// <summary>Replaces the lower triangle with L and zeroes the rest. False when A is not positive definite.</summary>
    public static bool TryFactor(Matrix matrix, int size)
    {
        Span<double> roots = stackalloc double[Panel], inverses = stackalloc double[Panel];
        for (var start = 0; start < size; start += Panel)
        {
            WorkerTurn.ThrowIfCancelled();
            var end = Math.Min(start + Panel, size);
            // The panel's own rows, and those that do not make up a group of four.
            var grouped = end + ((size - end) % 4);
            for (var j = start; j < end; j++)
            {
                var diagonal = matrix[j, j];
                // With zeros from the diagonal on, whole vectors can be multiplied.
                matrix[j][j..].Clear();
                var known = matrix.Slice(j, 0, Kernels.Pad(j));
                var square = diagonal - Kernels.Dot(known, known);
                if (!(square > 0))
                {
                    return false;
                }

                var inverse = inverses[j - start] = 1 / (roots[j - start] = Math.Sqrt(square));
                for (var i = j + 1; i < grouped; i++)
                {
                    matrix[i, j] = (matrix[i, j] - Kernels.Dot(known, matrix[i])) * inverse;
                }
            }

            EliminateInFours(matrix, grouped, size, start, inverses[..(end - start)]);
            for (var j = start; j < end; j++)
            {
                matrix[j, j] = roots[j - start];
            }
        }

        return true;
    }

    /// <summary>Replaces x with L⁻¹x.</summary>
    public static void SolveLower(Matrix factor, int size, Span<double> x)
    {
        for (var i = 0; i < size; i++)
        {
            var own = x[i];
            x[i] = 0;
            x[i] = (own - Kernels.Dot(factor.Slice(i, 0, Kernels.Pad(i)), x)) / factor[i, i];
        }
    }

    /// <summary>Writes one column of L⁻¹.</summary>
    public static void InvertColumn(Matrix factor, int column, Span<double> result)
    {
        var start = Kernels.AlignDown(column);
        result.Clear();
        result[column] = 1 / factor[column, column];
        for (var row = column + 1; row < factor.Rows; row++)
        {
            result[row] = -Kernels.Dot(factor.Slice(row, start, Kernels.Pad(row)), result[start..]) / factor[row, row];
        }
    }

    /// <summary>Writes the lower triangle of A⁻¹, given the factor.</summary>
    public static void Invert(Matrix factor, Matrix result)
    {
        var columns = new Matrix(factor.Rows, factor.Rows);
        for (var i = 0; i < factor.Rows; i++)
        {
            var start = Kernels.AlignDown(i);
            InvertColumn(factor, i, columns[i]);
            for (var j = 0; j <= i; j++)
            {
                result[i, j] = Kernels.Dot(columns[i][start..], columns[j][start..]);
            }
        }
    }

    /// <summary>Replaces x with A⁻¹x, given the factor.</summary>
    public static void Solve(Matrix factor, int size, Span<double> x)
    {
        SolveLower(factor, size, x);
        for (var i = size - 1; i >= 0; i--)
        {
            var solved = x[i] / factor[i, i];
            Kernels.AddScaled(x[..Kernels.Pad(i)], -solved, factor[i]);
            x[i] = solved;
        }
    }

    private static void EliminateInFours(Matrix matrix, int firstRow, int size, int firstColumn, ReadOnlySpan<double> inverses)
    {
        for (var i = firstRow; i < size; i += 4)
        {
            for (var j = firstColumn; j < firstColumn + inverses.Length; j++)
            {
                var (products, inverse) = (Kernels.FourDots(matrix.Slice(j, 0, Kernels.Pad(j)), matrix, i), inverses[j - firstColumn]);
                matrix[i, j] = (matrix[i, j] - products.A) * inverse;
                matrix[i + 1, j] = (matrix[i + 1, j] - products.B) * inverse;
                matrix[i + 2, j] = (matrix[i + 2, j] - products.C) * inverse;
                matrix[i + 3, j] = (matrix[i + 3, j] - products.D) * inverse;
            }
        }
    }
}
