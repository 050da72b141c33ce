using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>Collects ranges for sums of weights. Those given under one name are for one sum, and share its row.</summary>
internal sealed class SumLimits
{
    /// <summary>A sum is known to this share of its largest coefficient, however small a tolerance is asked for.</summary>
    public const double Precision = 1e-13;

    private readonly OrderedDictionary<string, (double[] Coefficients, Interval Range)> _dense = [];
    private readonly OrderedDictionary<string, (Grouping Groups, Interval[] Ranges)> _grouped = [];

    /// <summary>Bounds Σ coefficient × w. The coefficients are padded with zeros.</summary>
    public void Keep(string name, double[] coefficients, Interval range) =>
        _dense[name] = (coefficients, _dense.TryGetValue(name, out var earlier) ? range.Within(earlier.Range) : range);

    /// <summary>Bounds Σ w over each group.</summary>
    public void Keep(string name, Grouping groups, Interval[] ranges) => _grouped[name] = (
        groups, _grouped.TryGetValue(name, out var earlier) ? [.. ranges.Zip(earlier.Ranges, (one, other) => one.Within(other))] : ranges);

    /// <summary>Rows in which only these sums are on.</summary>
    public Rows ToRows(PieceRule[] rules, CountRule[] counts)
    {
        var (dense, groups, scales) = (new double[_dense.Count][], new GroupRows[_grouped.Count], new double[_dense.Count]);
        for (var i = 0; i < dense.Length; i++)
        {
            var coefficients = _dense.GetAt(i).Value.Coefficients;
            var scale = scales[i] = ScaleFor(Kernels.MaxMagnitude(coefficients));
            dense[i] = scale == 1 ? coefficients : Array.ConvertAll(coefficients, coefficient => scale * coefficient);
        }

        for (int i = 0, first = SumRows.FirstDense + dense.Length; i < groups.Length; first = groups[i++].End)
        {
            var grouping = _grouped.GetAt(i).Value.Groups;
            groups[i] = new GroupRows(first, first + grouping.Names.Length, grouping.GroupOf);
        }

        var rows = new Rows(new SumRows(dense, groups), rules, counts);
        for (var i = 0; i < dense.Length; i++)
        {
            var range = _dense.GetAt(i).Value.Range;
            rows[SumRows.FirstDense + i] = Mended(new Interval(scales[i] * range.Lower, scales[i] * range.Upper));
            rows.Tolerances[SumRows.FirstDense + i] = Math.Clamp(scales[i] * Rows.Tolerance, Precision, Rows.Tolerance);
        }

        for (var i = 0; i < groups.Length; i++)
        {
            var ranges = _grouped.GetAt(i).Value.Ranges;
            for (var group = 0; group < ranges.Length; group++)
            {
                rows[groups[i].First + group] = Mended(ranges[group]);
            }
        }

        return rows;
    }

    // The solvers expect coefficients near 1. A power of two changes no digit.
    private static double ScaleFor(double largest) => largest is (>= 0.25 and <= 8) or < 1e-290 ? 1 : Math.ScaleB(1, -Math.ILogB(largest));

    // Two ways of stating one value may cross by their rounding.
    private static Interval Mended(Interval range) => range.IsEmpty && range.Lower - range.Upper < Precision ? Interval.At(range.Upper) : range;
}
