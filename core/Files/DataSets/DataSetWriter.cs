using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Files.DataSets;

/// <summary>Writes a market as a data set that reads back as the same numbers.</summary>
internal static class DataSetWriter
{
    private static readonly string[] DataSetEntries = ["universe", "returns", "exposures", "factor_covariance", "covariance"];

    /// <summary>Refuses a folder that has a data set already. It may be the user's only copy, and two sets' files must not mix.</summary>
    public static void CheckIsVacant(string folder)
    {
        var entries = Directory.Exists(folder) ? Directory.EnumerateFileSystemEntries(folder).Order(StringComparer.Ordinal).AsEnumerable() : [];
        if (entries.FirstOrDefault(path => DataSetEntries.Contains(Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase)) is { } existing)
        {
            throw new InputException($"{existing} is already there. Choose another --out, or replace the data set with --overwrite.");
        }
    }

    /// <param name="market">With risk in factor form.</param>
    /// <param name="factorNames">One for each factor.</param>
    /// <param name="folder">Any data set that it holds is replaced, once the new one is complete.</param>
    public static void Write(Market market, IReadOnlyList<string> factorNames, string folder)
    {
        using var output = new OutputFolder(folder);
        WriteUniverse(market, output.Create("universe.csv"));
        WriteReturns(market, output.Create("returns.csv"));
        WriteExposures(market, factorNames, output.Create("exposures.csv"));
        output.Commit();
        string[] written = ["universe.csv", "returns.csv", "exposures.csv"];
        foreach (var stale in Directory.GetFileSystemEntries(folder).Where(path => !written.Contains(Path.GetFileName(path))
            && DataSetEntries.Contains(Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase) && (Directory.Exists(path) || TableFile.IsTable(path))))
        {
            // Moved aside rather than deleted: this program did not write it.
            Directory.Move(stale, Path.Combine(folder, $"replaced-{Guid.NewGuid().ToString("N")[..6]}-{Path.GetFileName(stale)}"));
        }
    }

    private static void WriteUniverse(Market market, Stream stream)
    {
        var (hasSector, hasSize) = (market.Columns.HasFlag(MarketColumns.Sector), market.Columns.HasFlag(MarketColumns.Size));
        var table = new CsvWriter(stream,
        [
            OutputColumn.Date, .. OutputColumn.Texts(["asset", .. hasSector ? ["sector"] : Array.Empty<string>(), .. hasSize ? ["size_quintile"] : Array.Empty<string>()]),
            .. OutputColumn.Numbers("beta", "alpha", "benchmark_weight"),
        ]);
        foreach (var section in market.Sections)
        {
            Grouping[] groupings = [.. new[] { hasSector ? section.Sectors : null, hasSize ? section.Sizes : null }.OfType<Grouping>()];
            for (var i = 0; i < section.Count; i++)
            {
                table.Add(section.Date).Add(market.AssetIds[section.Assets[i]]);
                foreach (var groups in groupings)
                {
                    table.Add(groups.Names[groups.GroupOf[i]]);
                }

                table.Add(section.Beta[i]).Add(section.Alpha[i]).Add(section.Benchmark[i]).EndRow();
            }
        }

        table.Finish();
    }

    private static void WriteReturns(Market market, Stream stream)
    {
        var table = new CsvWriter(stream, [OutputColumn.Date, .. OutputColumn.Texts("asset"), .. OutputColumn.Numbers("return")]);
        foreach (var (period, earned) in market.Returns.Index())
        {
            foreach (var i in Enumerable.Range(0, earned.Length).Where(i => !double.IsNaN(earned[i])))
            {
                table.Add(market.Sections[period + 1].Date).Add(market.AssetIds[market.Sections[period].Assets[i]]).Add(earned[i]).EndRow();
            }
        }

        table.Finish();
    }

    private static void WriteExposures(Market market, IReadOnlyList<string> factorNames, Stream stream)
    {
        var table = new CsvWriter(stream, [OutputColumn.Date, .. OutputColumn.Texts("asset"), .. OutputColumn.Numbers(["specific_variance", .. factorNames])]);
        foreach (var section in market.Sections)
        {
            var split = ((FactorRisk)section.Risk).Split;
            for (var i = 0; i < section.Count; i++)
            {
                table.Add(section.Date).Add(market.AssetIds[section.Assets[i]]).Add(split.Diagonal[i]);
                for (var factor = 0; factor < factorNames.Count; factor++)
                {
                    table.Add(split.Factors[factor, i]);
                }

                table.EndRow();
            }
        }

        table.Finish();
    }
}
