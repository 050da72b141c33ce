using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files.DataSets;

/// <summary>Where a data set's files are: in our layout, or in that of the 2018 INFORMS competition.</summary>
/// <param name="Folder">The data set.</param>
/// <param name="Universe">The universe table.</param>
/// <param name="Returns">The returns table, if there is one.</param>
/// <param name="Exposures">The exposures table, when risk is in factor form.</param>
/// <param name="FactorCovariance">The factors' covariance, if given.</param>
/// <param name="CovarianceFolder">The folder of full matrices, when risk is in that form.</param>
/// <param name="Assumed">What is known of how the layout's files are written.</param>
internal sealed record DataSetLayout(
    string Folder, string Universe, string? Returns, string? Exposures, string? FactorCovariance, string? CovarianceFolder, ReadingOptions Assumed)
{
    private const string CompetitionPrefix = "cov_mat_";

    /// <summary>Null for a data set on disk.</summary>
    public IReadOnlyList<string>? MatricesInMemory { get; init; }

    public static DataSetLayout Of(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException(File.Exists(folder)
                ? $"{folder}: a data set is a folder, and this is a file. To make one from a table of prices, use 'portfolio prepare'."
                : $"{folder}: there is no such folder.");
        }

        if (TableFile.Find(folder, "universe") is { } universe)
        {
            var (exposures, matrices) = (TableFile.Find(folder, "exposures"), FindFolder(folder, "covariance"));
            return (exposures is null) != (matrices is null)
                ? new DataSetLayout(folder, universe, TableFile.Find(folder, "returns"), exposures, TableFile.Find(folder, "factor_covariance"), matrices, ReadingOptions.Default)
                : throw new InputException(exposures is null
                    ? $"{Path.Combine(folder, "exposures.csv")}: there is no such file, and no covariance folder in its place."
                    : $"{folder}: risk is given twice, in {Path.GetFileName(exposures)} and in the covariance folder. Keep one of them.");
        }

        var series = TableFile.Find(folder, "Timeseries_data_SP500") ?? throw new InputException($"{Path.Combine(folder, "universe.csv")}: there is no such file.");
        var riskModels = FindFolder(folder, "Riskmodels") ?? throw new InputException($"{Path.Combine(folder, "Riskmodels")}: there is no such folder.");
        // The competition's files lack one asset's risk on one date.
        var assumed = new ReadingOptions(DateOrder.MonthFirst, MissingRisk: MissingRisk.Exclude);
        return new DataSetLayout(folder, series, TableFile.Find(folder, "results_template"), null, null, riskModels, assumed);
    }

    public string ExpectedReturns => Path.Combine(Folder, Assumed == ReadingOptions.Default ? "returns.csv" : "results_template.csv");

    public ILookup<DateOnly?, string> CovarianceFiles() => MatrixPaths().Order(StringComparer.Ordinal).ToLookup(
        path => DateText.Read(Path.GetFileNameWithoutExtension(path).Replace(CompetitionPrefix, "", StringComparison.OrdinalIgnoreCase), Assumed.DateOrder ?? DateOrder.YearFirst));

    private IEnumerable<string> MatrixPaths() => MatricesInMemory ?? Directory.EnumerateFiles(CovarianceFolder!).Where(TableFile.IsTable);

    private static string? FindFolder(string folder, string name) =>
        Directory.EnumerateDirectories(folder).Order(StringComparer.Ordinal).FirstOrDefault(path => Path.GetFileName(path).Equals(name, StringComparison.OrdinalIgnoreCase));
}
