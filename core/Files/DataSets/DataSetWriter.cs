using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Files.DataSets;

/// <summary>Writes a market as a data set that reads back as the same numbers.</summary>
internal static class DataSetWriter
{
    private static readonly string[] DataSetEntries = ["universe", "returns", "exposures", "factor_covariance", "covariance"];

    /// <param name="market">With risk in one form on all dates.</param>
    /// <param name="factorNames">One for each factor, in factor form.</param>
    /// <param name="folder">Where.</param>
    /// <param name="overwrite">Whether a different data set there may be replaced. It could be the user's only copy.</param>
    public static void Write(Market market, IReadOnlyList<string> factorNames, string folder, bool overwrite)
    {
        using var output = new OutputFolder(folder);
        var existing = Directory.GetFileSystemEntries(output.Folder).Order(StringComparer.Ordinal)
            .Where(path => DataSetEntries.Contains(Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase) && (Directory.Exists(path) || TableFile.IsTable(path))).ToList();
        WriteUniverse(market, output.Create("universe.csv"));
        WriteReturns(market, output.Create("returns.csv"));
        var isFull = market.Sections[0].Risk is FullRisk;
        if (isFull)
        {
            Array.ForEach(market.Sections, section => output.Write(Path.Combine("covariance", $"{Text.Of(section.Date)}.csv"), stream => WriteCovariance(market, section, stream)));
        }
        else
        {
            WriteExposures(market, factorNames, output.Create("exposures.csv"));
        }

        if (market.Source?.Estimated?.ByDate is { } correlated)
        {
            WriteFactorCovariance(market.Dates, correlated, factorNames, output.Create("factor_covariance.csv"));
        }

        if (!overwrite && existing.SelectMany(path => Directory.Exists(path) ? Directory.GetFiles(path) : [path]).FirstOrDefault(path => !output.WouldKeep(path)) is { } different)
        {
            throw new InputException($"{different} is already there, and belongs to another data set. Choose another --out, or replace it with --overwrite.");
        }

        // Its warnings are no part of what makes it a different data set.
        var quality = Path.Combine(output.Folder, QualityFile.Name);
        if (market.Source?.Warnings is { } warnings)
        {
            QualityFile.Write(warnings, !File.Exists(quality) || QualityFile.IsAt(quality) ? output.Create(QualityFile.Name)
                : throw new InputException(
                    $"{quality} is a file of yours, and the data set keeps its warnings under that name. "
                    + "Rename it, or choose another --out."));
        }

        existing.AddRange(QualityFile.IsAt(quality) ? [quality] : []);

        // Left in place, another set's tables would be read as part of this one.
        var strays = existing.FindAll(path => !output.Writes(path) && !(isFull && path == Path.Combine(output.Folder, "covariance")));
        output.Commit();
        strays.ForEach(stray => Directory.Move(stray, Path.Combine(output.Folder, $"replaced-{DateTime.UtcNow:yyyyMMddHHmmss}-{Path.GetFileName(stray)}")));
    }

    private static void WriteUniverse(Market market, Stream stream)
    {
        var (hasSector, hasSize) = (market.Columns.HasFlag(MarketColumns.Sector), market.Columns.HasFlag(MarketColumns.Size));
        var further = market.Source?.Columns.Where(column => !market.OwnColumns.Contains(column.Key)).ToList() ?? [];
        var table = new CsvWriter(stream,
        [
            OutputColumn.Date, .. OutputColumn.Texts(["asset", .. hasSector ? ["sector"] : Array.Empty<string>(), .. hasSize ? ["size_quintile"] : Array.Empty<string>()]),
            .. OutputColumn.Numbers("beta", "alpha", "benchmark_weight"),
            .. further.Select(column => new OutputColumn(column.Key, column.Value.Value.ByDate[0].Groups is null ? CellKind.Number : CellKind.Text)),
        ]);
        foreach (var (date, section) in market.Sections.Index())
        {
            Grouping[] groupings = [.. new[] { hasSector ? section.Sectors : null, hasSize ? section.Sizes : null }.OfType<Grouping>()];
            for (var i = 0; i < section.Count; i++)
            {
                table.Add(section.Date).Add(market.AssetIds[section.Assets[i]]);
                foreach (var groups in groupings)
                {
                    table.Add(groups.Names[groups.GroupOf[i]]);
                }

                table.Add(section.Beta[i]).Add(section.Alpha[i]).Add(section.Benchmark[i]);
                foreach (var (_, column) in further)
                {
                    var (numbers, groups) = column.Value.ByDate[date];
                    _ = groups is null ? table.Add(double.IsNaN(numbers![i]) ? null : numbers[i]) : table.Add(groups.Names[groups.GroupOf[i]]);
                }

                table.EndRow();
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

    private static void WriteCovariance(Market market, CrossSection section, Stream stream)
    {
        var (table, covariance) = (new CsvWriter(stream, [.. OutputColumn.Texts("row", "column"), .. OutputColumn.Numbers("value")]), ((FullRisk)section.Risk).Covariance);
        for (var i = 0; i < section.Count; i++)
        {
            for (var j = i; j < section.Count; j++)
            {
                table.Add(market.AssetIds[section.Assets[i]]).Add(market.AssetIds[section.Assets[j]]).Add(covariance[i, j]).EndRow();
            }
        }

        table.Finish();
    }

    private static void WriteFactorCovariance(DateOnly[] dates, CorrelatedFactors[] byDate, IReadOnlyList<string> names, Stream stream)
    {
        var table = new CsvWriter(stream, [OutputColumn.Date, .. OutputColumn.Texts("row", "column"), .. OutputColumn.Numbers("value")]);
        foreach (var (date, factors) in dates.Zip(byDate))
        {
            for (var i = 0; i < names.Count; i++)
            {
                for (var j = i; j < names.Count; j++)
                {
                    table.Add(date).Add(names[i]).Add(names[j]).Add(factors.Covariance[i, j]).EndRow();
                }
            }
        }

        table.Finish();
    }

    private static void WriteExposures(Market market, IReadOnlyList<string> factorNames, Stream stream)
    {
        var table = new CsvWriter(stream, [OutputColumn.Date, .. OutputColumn.Texts("asset"), .. OutputColumn.Numbers(["specific_variance", .. factorNames])]);
        foreach (var (date, section) in market.Sections.Index())
        {
            var split = ((FactorRisk)section.Risk).Split;
            var exposures = market.Source?.Estimated?.ByDate?[date].Exposures ?? split.Factors;
            for (var i = 0; i < section.Count; i++)
            {
                table.Add(section.Date).Add(market.AssetIds[section.Assets[i]]).Add(split.Diagonal[i]);
                for (var factor = 0; factor < factorNames.Count; factor++)
                {
                    table.Add(exposures[factor, i]);
                }

                table.EndRow();
            }
        }

        table.Finish();
    }
}
