using Portfolio.Core.Markets;

namespace Portfolio.Core.Analysis;

/// <summary>One date's assets that have a value, from the least. They are sorted once, and ranked among any others.</summary>
internal sealed class RankedAssets
{
    private readonly double[] _values;

    public RankedAssets(CrossSection section, double[] values)
    {
        var (all, assets) = (values[..section.Count], section.Assets.ToArray());
        Array.Sort(all, assets);
        var missing = all.AsSpan().LastIndexOf(double.NaN) + 1;
        (_values, Assets) = (all[missing..], assets[missing..]);
    }

    public int[] Assets { get; }

    /// <summary>Writes ranks from 0, which ties share, for the assets that are not NaN in the other. Returns their number.</summary>
    public int Rank(double[] among, double[] ranks)
    {
        var ranked = 0;
        for (int first = 0, end = 0; first < Assets.Length; first = end)
        {
            var tied = 0;
            for (; end < Assets.Length && _values[end] == _values[first]; end++)
            {
                tied += double.IsNaN(among[Assets[end]]) ? 0 : 1;
            }

            foreach (var asset in Assets.AsSpan(first..end))
            {
                ranks[asset] = double.IsNaN(among[asset]) ? double.NaN : ranked + ((tied - 1) / 2.0);
            }

            ranked += tied;
        }

        return ranked;
    }
}
