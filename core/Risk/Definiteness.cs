using MathNet.Numerics.LinearAlgebra;
using Portfolio.Core.Numerics;
using Matrix = Portfolio.Core.Numerics.Matrix;

namespace Portfolio.Core.Risk;

/// <summary>Makes sure that a covariance is positive semidefinite. With one that is not, a lower bound would be false.</summary>
internal static class Definiteness
{
    /// <summary>Negative eigenvalues may add up to this share of the total variance and still be repaired.</summary>
    public const double MostRepairable = 0.01;

    /// <summary>A repair this small is the rounding of a singular matrix's entries, and not worth a notice.</summary>
    public const double Rounding = 1e-8;

    /// <summary>Sets negative eigenvalues to zero, in place.</summary>
    /// <returns>Their total size as a share of the trace, and the least of them; zeros when there were none.</returns>
    public static (double Share, double Least) Repair(Matrix covariance)
    {
        var size = covariance.Rows;
        var trace = Enumerable.Range(0, size).Sum(i => covariance[i, i]);
        var factor = new Matrix(size, size);
        for (var row = 0; row < size; row++)
        {
            covariance[row].CopyTo(factor[row]);
            factor[row, row] += 1e-13 * trace / size;
        }

        if (Cholesky.TryFactor(factor, size))
        {
            return (0, 0);
        }

        var (values, vectors) = Eigen(covariance);
        for (var k = 0; k < size && values[k] < 0; k++)
        {
            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    covariance[j, i] = covariance[i, j] -= values[k] * vectors[i, k] * vectors[j, k];
                }
            }
        }

        return size == 0 || values[0] >= 0 ? (0, 0) : (-values.Where(value => value < 0).Sum() / trace, values[0]);
    }

    /// <summary>Rows R with R'R equal to a positive semidefinite matrix.</summary>
    public static Matrix Root(Matrix covariance)
    {
        var (values, vectors) = Eigen(covariance);
        var root = new Matrix(values.Length, values.Length);
        for (var k = 0; k < values.Length; k++)
        {
            for (var i = 0; i < values.Length; i++)
            {
                root[k, i] = Math.Sqrt(Math.Max(values[k], 0)) * vectors[i, k];
            }
        }

        return root;
    }

    /// <summary>Exposures to uncorrelated factors of unit variance that give the same risk: XΣX' = (RX')'(RX') where R'R = Σ.</summary>
    public static Matrix Decorrelated(Matrix exposures, Matrix covariance)
    {
        var (root, factors) = (Root(covariance), new Matrix(exposures.Rows, exposures.Stride));
        for (var factor = 0; factor < factors.Rows; factor++)
        {
            Kernels.AddCombination(factors[factor], root[factor][..exposures.Rows], exposures);
        }

        return factors;
    }

    // Ascending eigenvalues, and their vectors as columns.
    private static (double[] Values, Matrix<double> Vectors) Eigen(Matrix symmetric)
    {
        var eigen = Matrix<double>.Build.Dense(symmetric.Rows, symmetric.Rows, (i, j) => symmetric[i, j]).Evd(Symmetricity.Symmetric);
        return ([.. eigen.EigenValues.Select(value => value.Real)], eigen.EigenVectors);
    }
}
