using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Files.DataSets;

/// <summary>Risk in factor form: exposures, and the factors' covariance when it is not the identity.</summary>
internal sealed class ExposureSource : IRiskSource
{
    private readonly Table _exposures;
    private readonly DatedRows _rows;
    private readonly Table? _covariance;
    private readonly Dictionary<DateOnly, List<int>> _covarianceRows = [];

    // In the order of their names, so that the order of the columns cannot change a result's last bit.
    private readonly int[] _factorPositions;

    public ExposureSource(DataSetLayout layout, ReadingOptions options, Findings findings)
    {
        _exposures = TableFile.Read(layout.Exposures!, Schemas.Exposures, options, findings);
        _rows = new DatedRows(_exposures, findings);
        _factorPositions = [.. _exposures.OtherPositions.OrderBy(position => Text.Normalise(_exposures.Header.Cells[position]), StringComparer.Ordinal)];
        var variances = _exposures.Numbers(Schemas.SpecificVariance);
        for (var row = 0; row < variances.Length; row++)
        {
            if (variances[row] < 0)
            {
                findings.Error($"{_exposures.Place(row)}: specific_variance is {Text.Of(variances[row])}, and a variance cannot be negative.", "negative variance");
            }
        }

        if (layout.FactorCovariance is { } path)
        {
            _covariance = TableFile.Read(path, Schemas.FactorCovariance, options, findings);
            _covarianceRows = DatedRows.GroupByDate(_covariance);
            var exposed = _factorPositions.Select(position => Text.Normalise(_exposures.Header.Cells[position])).ToHashSet();
            if (_covariance.Texts(Schemas.Row).Values.Where(name => !exposed.Contains(Text.Normalise(name))).Select(name => Text.Quote(name)).ToList() is [_, ..] unused)
            {
                findings.Notice($"{path}: {_exposures.Path} has no column for {Text.Sample(unused)}, so that risk is left out.");
            }
        }
    }

    public DatedRisk? Read(DateOnly date, string[] assets, Findings findings)
    {
        var found = _rows.Find(date, assets);
        var rows = Array.FindAll(found, row => row >= 0);
        var loadings = new Matrix(_factorPositions.Length, rows.Length);
        for (var factor = 0; factor < loadings.Rows; factor++)
        {
            Kernels.Gather(_exposures.NumbersAt(_factorPositions[factor]), rows, loadings[factor]);
        }

        var specific = new double[loadings.Stride];
        Kernels.Gather(_exposures.Numbers(Schemas.SpecificVariance), rows, specific);
        var factors = _covariance is null || loadings.Rows == 0 ? loadings : Decorrelate(loadings, date, findings);
        return factors is null ? null : new DatedRisk(_exposures.Path, Array.ConvertAll(found, row => row >= 0), new FactorRisk(factors, specific));
    }

    public OrderedDictionary<string, Lazy<SourceColumn>> FactorsOf(Market market)
    {
        var columns = new FurtherColumns(_exposures, () => _rows.Of(market));
        return new(_factorPositions.Select(position => KeyValuePair.Create(_exposures.Header.Cells[position], columns.OfNumbers(position))));
    }

    private Matrix? Decorrelate(Matrix loadings, DateOnly date, Findings findings)
    {
        if (!_covarianceRows.TryGetValue(date, out var rows))
        {
            findings.Error($"{_covariance!.Path}: there are no rows for {Text.Of(date)}.", "missing factor covariance");
            return null;
        }

        // A header's case and spacing carry no meaning, so the entries' own spelling of each factor is used.
        var spellings = _covariance!.Texts(Schemas.Row).Values;
        var names = _factorPositions.Select(position => _exposures.Header.Cells[position])
            .Select(name => spellings.Contains(name) ? name : spellings.FirstOrDefault(each => Text.Normalise(each) == Text.Normalise(name), name)).ToArray();
        var values = _covariance.Numbers(Schemas.Value);
        if (values.Contains(double.NaN) || SymmetricEntries.Assemble(_covariance, rows, names, findings) is not { } covariance
            || !CovarianceSource.MakeSemidefinite(covariance, $"{_covariance.Path}, {Text.Of(date)}", findings))
        {
            return null;
        }

        return Definiteness.Decorrelated(loadings, covariance);
    }
}
