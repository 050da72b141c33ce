using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Qp;

/// <summary>The upper triangular R with R'R = Z'QZ, the curvature along the free variables. Every change costs O(size²).</summary>
internal sealed class ReducedHessian
{
    private readonly Matrix _factor = new();
    private double[] _spike = [];
    private double[] _work = [];

    public int Size { get; private set; }

    public void Reset(int capacity)
    {
        // One spare column, so that a row can be shifted left with a zero coming in.
        Clear();
        _factor.Reshape(capacity, capacity + 1);
        Buffers.Reset(ref _spike, _factor.Stride);
        Buffers.Reset(ref _work, _factor.Stride);
    }

    public void Clear()
    {
        for (var row = 0; row < Size; row++)
        {
            _factor[row].Clear();
        }

        Size = 0;
    }

    /// <summary>Adds a free variable, given its curvature against the others (overwritten) and its own.</summary>
    /// <remarks>
    /// Where Q is singular the new diagonal would be 0, and <paramref name="leastCurvature"/> stands in. The Newton
    /// direction then all but follows the flat direction, and the bound that stops it makes R regular again.
    /// </remarks>
    public void Append(Span<double> cross, double own, double leastCurvature)
    {
        SolveTransposed(cross);
        for (var row = 0; row < Size; row++)
        {
            _factor[row, Size] = cross[row];
            own -= cross[row] * cross[row];
        }

        _factor[Size, Size] = Math.Sqrt(Math.Max(own, leastCurvature));
        Size++;
    }

    /// <summary>Fixes the free variable at this position.</summary>
    public void Remove(int position)
    {
        _factor[position].CopyTo(_spike);
        CloseGap(position, firstNonzero: position);
    }

    /// <summary>Makes the variable at this position follow the others: it moves by ratios'·(their moves).</summary>
    public void Eliminate(int position, ReadOnlySpan<double> ratios)
    {
        var end = Kernels.Pad(Size);
        _factor[position].CopyTo(_spike);
        // Gather the variable's column into one spare row, where the substitution then changes nothing else.
        for (var row = position - 1; row >= 0; row--)
        {
            double keep = _spike[position], clear = _factor[row, position];
            var inverse = 1 / Math.Sqrt((keep * keep) + (clear * clear));
            var start = Kernels.AlignDown(row);
            Kernels.Rotate(_spike.AsSpan(start, end - start), _factor.Slice(row, start, end), keep * inverse, clear * inverse);
        }

        Kernels.AddScaled(_spike.AsSpan(0, end), _spike[position], ratios);
        CloseGap(position, firstNonzero: 0);
    }

    /// <summary>Replaces x with R⁻ᵀx. Its padding must be zero.</summary>
    public void SolveTransposed(Span<double> x)
    {
        var end = Kernels.Pad(Size);
        for (var row = 0; row < Size; row++)
        {
            if (x[row] != 0)
            {
                var solved = _work[row] = x[row] / _factor[row, row];
                var start = Kernels.AlignDown(row + 1);
                Kernels.AddScaled(x[start..end], -solved, _factor.Slice(row, start, end));
            }
            else
            {
                _work[row] = 0;
            }
        }

        _work.AsSpan(0, Size).CopyTo(x);
    }

    /// <summary>Replaces x with R⁻¹x. Its padding must be zero.</summary>
    public void Solve(Span<double> x)
    {
        var end = Kernels.Pad(Size);
        // Four rows at a time: their products with what is already solved do not wait for each other.
        for (var block = end - Kernels.Lanes; block >= 0; block -= Kernels.Lanes)
        {
            int solvedFrom = block + Kernels.Lanes, last = Math.Min(solvedFrom, Size) - 1;
            for (var row = last; row >= block; row--)
            {
                var coefficients = _factor[row];
                var rest = x[row] - Kernels.Dot(coefficients[solvedFrom..end], x[solvedFrom..]);
                for (var column = last; column > row; column--)
                {
                    rest -= coefficients[column] * x[column];
                }

                x[row] = rest / coefficients[row];
            }
        }
    }

    // Deletes a row and a column, then folds the spike back into the triangle.
    private void CloseGap(int position, int firstNonzero)
    {
        var tail = Size - position;
        for (var row = 0; row < position; row++)
        {
            _factor[row].Slice(position + 1, tail).CopyTo(_factor[row][position..]);
        }

        for (var row = position; row < Size - 1; row++)
        {
            _factor[row + 1].Slice(position + 1, tail).CopyTo(_factor[row][position..]);
        }

        _spike.AsSpan(position + 1, tail).CopyTo(_spike.AsSpan(position));
        _factor[--Size].Clear();

        var end = Kernels.Pad(Size);
        for (var row = firstNonzero; row < Size; row++)
        {
            double keep = _factor[row, row], clear = _spike[row];
            // The floor keeps R invertible when both entries vanish along a flat direction.
            var length = Math.Sqrt((keep * keep) + (clear * clear));
            if (length < 1e-150)
            {
                _factor[row, row] = 1e-100;
                continue;
            }

            var (start, inverse) = (Kernels.AlignDown(row), 1 / length);
            Kernels.Rotate(_factor.Slice(row, start, end), _spike.AsSpan(start, end - start), keep * inverse, clear * inverse);
            _spike[row] = 0;
        }
    }
}
