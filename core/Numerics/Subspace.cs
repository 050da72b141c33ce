using MathNet.Numerics.LinearAlgebra;

namespace Portfolio.Core.Numerics;

/// <summary>A few leading eigenvectors, by subspace iteration and MathNet's decomposition of the projection. A full one would be far slower.</summary>
internal static class Subspace
{
    /// <param name="count">How many. The last few converge slowest, so ask for more than are needed.</param>
    /// <param name="length">The size of the matrix.</param>
    /// <param name="steps">Of iteration.</param>
    /// <param name="apply">Multiplies each row by the positive semidefinite matrix.</param>
    /// <returns>Unit vectors as rows, and their eigenvalues, largest first.</returns>
    public static (Matrix Vectors, double[] Values) Leading(int count, int length, int steps, Func<Matrix, Matrix> apply)
    {
        var (random, basis) = (new SeededRandom(0, RandomPurpose.Eigenvectors), new Matrix(count, length));
        for (var i = 0; i < count * length; i++)
        {
            basis[i / length, i % length] = random.NextUniform() - 0.5;
        }

        for (var step = 0; step < steps; step++)
        {
            Orthonormalise(basis = apply(basis));
        }

        var images = apply(basis);
        var eigen = Matrix<double>.Build.Dense(count, count, (i, j) => Kernels.Dot(images[Math.Max(i, j)], basis[Math.Min(i, j)])).Evd(Symmetricity.Symmetric);
        var vectors = new Matrix(count, length);
        for (var row = 0; row < count; row++)
        {
            Kernels.AddCombination(vectors[row], eigen.EigenVectors.Column(count - 1 - row).ToArray(), basis);
        }

        return (vectors, [.. eigen.EigenValues.Select(value => value.Real).Reverse()]);
    }

    /// <summary>Gram–Schmidt. A row that the earlier ones span becomes zero, since what is left of it is rounding error.</summary>
    public static void Orthonormalise(Matrix rows)
    {
        for (var row = 0; row < rows.Rows; row++)
        {
            var before = Math.Sqrt(Kernels.Dot(rows[row], rows[row]));
            for (var earlier = 0; earlier < row; earlier++)
            {
                Kernels.AddScaled(rows[row], -Kernels.Dot(rows[row], rows[earlier]), rows[earlier]);
            }

            var norm = Math.Sqrt(Kernels.Dot(rows[row], rows[row]));
            Kernels.Scale(rows[row], norm > 1e-10 * before ? 1 / norm : 0);
        }
    }
}
