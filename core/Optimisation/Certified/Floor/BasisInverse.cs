using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>The inverse of a simplex basis, with a place for each basic column.</summary>
/// <remarks>It is kept transposed, so that no step sums across a vector.</remarks>
internal sealed class BasisInverse
{
    private readonly Matrix _byRow = new();

    /// <summary>Becomes 0.</summary>
    public void Reset(int size) => _byRow.Reset(size, size);

    public void SetDiagonal(int place, double value) => _byRow[place, place] = value;

    /// <summary>Writes B⁻¹x.</summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> result)
    {
        result.Clear();
        Kernels.AddCombination(result, x[.._byRow.Rows], _byRow);
    }

    /// <summary>target += scale × one place's row.</summary>
    public void AddPlace(int place, double scale, Span<double> target) => _byRow.AddColumn(place, scale, target[.._byRow.Rows]);

    public void SetPlace(int place, ReadOnlySpan<double> entries) => _byRow.SetColumn(place, entries[.._byRow.Rows]);

    /// <summary>Writes the square of the length of each place's row.</summary>
    public void WriteSquares(Span<double> result)
    {
        Span<Vector256<double>> all = Kernels.Vectors(_byRow.All), squares = Kernels.Vectors(result);
        for (var block = 0; block < squares.Length; block++)
        {
            var sum = Vector256<double>.Zero;
            for (var at = block; at < all.Length; at += squares.Length)
            {
                sum += all[at] * all[at];
            }

            squares[block] = sum;
        }
    }

    /// <summary>Puts a new column in a place. False when it is too near the others.</summary>
    /// <param name="place">That of the column that leaves.</param>
    /// <param name="solved">B⁻¹ times the new column. It is overwritten.</param>
    public bool TryReplace(int place, Span<double> solved)
    {
        var inverse = 1 / solved[place];
        if (!double.IsFinite(1e30 * inverse))
        {
            return false;
        }

        for (var row = 0; row < _byRow.Rows; row++)
        {
            if (_byRow[row, place] * inverse is not 0 and var entry)
            {
                Kernels.AddScaled(_byRow[row], -entry, solved);
                _byRow[row, place] = entry;
            }
        }

        return true;
    }
}
