using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Optimisation.Certified.Splitting;

/// <summary>Ω = LL' + D + N, for the assets that may still be held. Fewer assets leave room for a larger D, and need no residual.</summary>
/// <remarks>N is for pairs of assets, and no entry is negative. So w'Nw is at least 0 for long weights, and a bound may drop it.</remarks>
internal sealed class CoreSplit
{
    private readonly AssetTable _core;
    private readonly int[] _assets;
    private readonly Matrix _covariance;
    private readonly Matrix _unpaired = new();

    public CoreSplit(AssetTable core, bool hasPairs)
    {
        (_core, _assets) = (core, [.. Enumerable.Range(0, core.Count).Select(core.AssetAt)]);
        (_covariance, Root, Diagonal) = (new Matrix(Count, Count), new Matrix(Count, Count), new double[core.Width]);
        for (var entry = 0; entry < Count; entry++)
        {
            core.Problem.Section.Risk.Covariances(_assets[entry], _assets, _covariance[entry]);
        }

        var isLongOnly = Enumerable.Range(0, Count).All(entry => core.Pieces.Span(entry).Lower >= 0);
        Pairs = hasPairs && isLongOnly ? new Matrix(Count, Count) : null;
    }

    public int Count => _assets.Length;

    /// <summary>D.</summary>
    public double[] Diagonal { get; }

    /// <summary>N, with a diagonal of 0; null for none.</summary>
    public Matrix? Pairs { get; }

    /// <summary>L, as last factored.</summary>
    public Matrix Root { get; }

    /// <summary>Starts from a split of more assets, or else from the table's.</summary>
    /// <param name="earlier">Null for none.</param>
    /// <param name="entries">Where these assets are in it.</param>
    public void Start(CoreSplit? earlier, int[] entries)
    {
        if (earlier is null || (earlier.Pairs is not null && Pairs is null))
        {
            _core.Diagonal.CopyTo(Diagonal, 0);
            return;
        }

        Kernels.Gather(earlier.Diagonal, entries, Diagonal);
        for (var entry = 0; entry < Count && earlier.Pairs is not null; entry++)
        {
            Kernels.Gather(earlier.Pairs[entries[entry]], entries, Pairs![entry]);
        }
    }

    /// <summary>Makes D smaller than this one by a share, and above 0.</summary>
    public void StepInside(double[] diagonal, double share)
    {
        for (var entry = 0; entry < Count; entry++)
        {
            Diagonal[entry] = ((1 - share) * diagonal[entry]) + (5e-6 * share * _covariance[entry, entry]);
        }
    }

    /// <summary>False when Ω − D − N is not definite.</summary>
    public bool TryFactor()
    {
        if (Pairs is not null)
        {
            _unpaired.Reset(Count, Count);
            _covariance.All.CopyTo(_unpaired.All);
            Kernels.AddScaled(_unpaired.All, -1, Pairs.All);
        }

        return CovarianceSplitter.IsDefinite(Pairs is null ? _covariance : _unpaired, Diagonal, 1, Root);
    }

    /// <summary>Gives the table this split. False, with the table as it was, when it is not valid.</summary>
    /// <remarks>With o the benchmark's other assets and Lr = Ωo, the risk is at least |L'd − r|² + d'Dd + d'Nd + o'Ωo − r'r.</remarks>
    public bool TryApply()
    {
        if (!TryFactor())
        {
            return false;
        }

        var section = _core.Problem.Section;
        double[] others = [.. section.Benchmark], product = new double[section.Width];
        Array.ForEach(_assets, asset => others[asset] = 0);
        section.Risk.Multiply(others, product);
        var offsets = Kernels.Gather(product, _assets);
        Cholesky.SolveLower(Root, Count, offsets);

        var (factors, constant) = (new Matrix(Count, Count), Kernels.Dot(product, others) - Kernels.Dot(offsets, offsets));
        for (var factor = 0; factor < Count; factor++)
        {
            for (var entry = factor; entry < Count; entry++)
            {
                factors[factor, entry] = Root[entry, factor];
            }

            offsets[factor] += Kernels.Dot(factors[factor], _core.Benchmark);
        }

        var (riskSlopes, pairedBenchmark) = PairedRisk();
        _core.UseSplit(factors, offsets, [.. Diagonal], riskSlopes, constant + pairedBenchmark);
        return true;
    }

    // d'Nd is at least b'Nb − 2b'Nw.
    private (double[]? Slopes, double Constant) PairedRisk()
    {
        if (Pairs is null)
        {
            return (null, 0);
        }

        var slopes = new double[_core.Width];
        Kernels.AddCombination(slopes, _core.Benchmark.AsSpan(0, Count), Pairs);
        var constant = Kernels.Dot(slopes, _core.Benchmark);
        Kernels.Scale(slopes, -2);
        return (slopes, constant);
    }
}
