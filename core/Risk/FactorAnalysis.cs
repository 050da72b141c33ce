using Portfolio.Core.Numerics;

namespace Portfolio.Core.Risk;

/// <summary>
/// Fits FF' + D to a covariance by subspace iteration. Vendors' full matrices are mostly factor models multiplied out,
/// and for those it recovers D to rounding.
/// </summary>
internal sealed class FactorAnalysis
{
    private const int FirstBlock = 24;
    private const int LargestBlock = 96;
    private const int PowerSteps = 5;
    private const int MostFittingSteps = 30;

    private readonly Matrix _covariance;
    private readonly double[] _inverseRoots;
    private readonly double[] _work;

    // Orthonormal rows, in coordinates where D is the identity.
    private Matrix _basis = new();

    /// <param name="covariance">Ω.</param>
    /// <param name="start">A first D, positive and padded. The fit refines it in place.</param>
    public FactorAnalysis(Matrix covariance, double[] start)
    {
        (_covariance, Diagonal) = (covariance, start);
        (_inverseRoots, _work) = (new double[start.Length], new double[start.Length]);
        UpdateRoots();
    }

    public double[] Diagonal { get; }

    /// <summary>Refines D, which must start as 1/diag(Ω⁻¹). True when it has settled.</summary>
    public bool Fit()
    {
        // From that start, a model of k factors has at most k eigenvalues above 1 (Guttman's bound).
        for (var block = FirstBlock; block <= LargestBlock; block *= 2)
        {
            var count = FindLeadingSubspace(Math.Min(block, _covariance.Rows)).Count(value => value > 1);
            if (count < _basis.Rows)
            {
                _basis = FirstRows(_basis, count);
                return Enumerable.Range(0, MostFittingSteps).Any(_ => Refine() < 3e-8);
            }
        }

        return false;
    }

    /// <summary>Portfolios that span the leading factors: all that the fit kept, or a given number.</summary>
    public Matrix Directions(int count)
    {
        if (count != int.MaxValue && count != _basis.Rows)
        {
            FindLeadingSubspace(Math.Min(count, _covariance.Rows));
        }

        var directions = FirstRows(_basis, _basis.Rows);
        for (var row = 0; row < directions.Rows; row++)
        {
            Whiten(directions[row], directions[row]);
        }

        return directions;
    }

    private static Matrix FirstRows(Matrix matrix, int count)
    {
        var result = new Matrix(count, matrix.Stride);
        for (var row = 0; row < count; row++)
        {
            matrix[row].CopyTo(result[row]);
        }

        return result;
    }

    // Leaves the basis at estimates of the leading eigenvectors, largest first, and returns their eigenvalues.
    private double[] FindLeadingSubspace(int size)
    {
        (_basis, var values) = Subspace.Leading(size, _covariance.Rows, PowerSteps, rows => Apply(rows, shift: 0));
        return values;
    }

    // One step on the subspace and one on D. Returns the largest relative change in D.
    private double Refine()
    {
        var images = Apply(_basis, shift: 1);
        var factors = FirstRows(images, images.Rows);
        for (var row = 0; row < factors.Rows; row++)
        {
            for (var earlier = 0; earlier < row; earlier++)
            {
                Kernels.AddScaled(factors[row], -Kernels.Dot(factors[earlier], _basis[row]), factors[earlier]);
            }

            var variance = Kernels.Dot(factors[row], _basis[row]);
            Kernels.Scale(factors[row], variance > 1e-9 ? 1 / Math.Sqrt(variance) : 0);
        }

        Subspace.Orthonormalise(_basis = images);
        var largest = 0.0;
        for (var asset = 0; asset < _covariance.Rows; asset++)
        {
            double residual = (_covariance[asset, asset] / Diagonal[asset]) - 1, leverage = 0;
            for (var row = 0; row < factors.Rows; row++)
            {
                residual -= factors[row, asset] * factors[row, asset];
                leverage += _basis[row, asset] * _basis[row, asset];
            }

            // The factors absorb part of any error in D, so the residual shows only (1 − leverage)² of it.
            var change = Math.Clamp(residual / Math.Max((1 - leverage) * (1 - leverage), 0.05), -0.5, 0.5);
            Diagonal[asset] *= 1 + change;
            largest = Math.Max(largest, Math.Abs(change));
        }

        UpdateRoots();
        return largest;
    }

    // (D^-½ Ω D^-½ − shift·I) times each row.
    private Matrix Apply(Matrix rows, double shift)
    {
        var images = new Matrix(rows.Rows, _covariance.Rows);
        for (var row = 0; row < rows.Rows; row++)
        {
            WorkerTurn.ThrowIfCancelled();
            Whiten(rows[row], _work);
            Kernels.AddCombination(images[row], _work.AsSpan(0, _covariance.Rows), _covariance);
            Whiten(images[row], images[row]);
            Kernels.AddScaled(images[row], -shift, rows[row]);
        }

        return images;
    }

    private void Whiten(ReadOnlySpan<double> source, Span<double> target)
    {
        for (var asset = 0; asset < source.Length; asset++)
        {
            target[asset] = source[asset] * _inverseRoots[asset];
        }
    }

    private void UpdateRoots()
    {
        for (var asset = 0; asset < _covariance.Rows; asset++)
        {
            _inverseRoots[asset] = 1 / Math.Sqrt(Diagonal[asset]);
        }
    }
}
