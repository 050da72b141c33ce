using Portfolio.Core.Files.Tables;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Files.DataSets;

/// <summary>A folder of full covariance matrices, one file a date.</summary>
internal sealed class CovarianceSource(DataSetLayout layout, ReadingOptions options) : IRiskSource
{
    private readonly ILookup<DateOnly?, string> _files = layout.CovarianceFiles();

    /// <summary>Repairs a slightly indefinite matrix with a notice. False, with an error, for one that is badly so.</summary>
    public static bool MakeSemidefinite(Matrix covariance, string place, Findings findings)
    {
        var (share, least) = Definiteness.Repair(covariance);
        var size = $"its least eigenvalue is {Text.Brief(least)}, and the negative ones come to {Text.Brief(100 * share)}% of the total variance";
        if (!(share <= Definiteness.MostRepairable))
        {
            findings.Error($"{place}: the covariance is far from positive semidefinite: {size}. At most {Text.Brief(100 * Definiteness.MostRepairable)}% is repaired.", "indefinite");
            return false;
        }

        if (share > Definiteness.Rounding)
        {
            findings.Notice($"{place}: the covariance is slightly indefinite: {size}. It was repaired by setting them to zero.", "repaired");
        }

        return true;
    }

    public DatedRisk? Read(DateOnly date, string[] assets, Findings findings)
    {
        if (_files[date].ToList() is not [var path])
        {
            findings.Error(_files[date].Any() ? $"{Text.List([.. _files[date]])} are for the same date. Keep one of them."
                : $"{Path.Combine(layout.CovarianceFolder!, Text.Of(date) + ".csv")}: there is no such file, and the universe has that date.", "missing matrix");
            return null;
        }

        if (assets.Length > InputLimits.FullCovarianceAssets)
        {
            throw new InputException($"{path}: a full matrix may have {InputLimits.FullCovarianceAssets:N0} assets, and the universe has {assets.Length:N0}. Give the risk in factor form.");
        }

        var errorsBefore = findings.ErrorCount;
        var table = TableFile.Read(path, Schemas.Covariance, options, findings);
        var named = table.Texts(Schemas.Row).Values.Concat(table.Texts(Schemas.Column).Values).ToHashSet(StringComparer.Ordinal);
        var matrix = SymmetricEntries.Assemble(table, rows: null, Array.FindAll(assets, named.Contains), findings);
        return matrix is not null && findings.ErrorCount == errorsBefore && MakeSemidefinite(matrix, path, findings)
            ? new DatedRisk(path, Array.ConvertAll(assets, named.Contains), new FullRisk(matrix))
            : null;
    }
}
