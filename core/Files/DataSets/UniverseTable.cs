using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Files.DataSets;

/// <summary>universe.csv, checked, and the cross-sections that it makes together with a source of risk.</summary>
internal sealed class UniverseTable
{
    private readonly Table _table;
    private readonly DatedRows _rows;
    private readonly GroupLabels? _sectors;
    private readonly GroupLabels? _sizes;
    private readonly bool _hasWeights;

    public UniverseTable(string path, ColumnRequest request, ReadingOptions options, Findings findings)
    {
        _table = TableFile.Read(path, request.Schema, options, findings);
        _rows = new DatedRows(_table, findings);
        AssetIds = [.. _table.Texts(ColumnSpec.Asset).Values.Order(StringComparer.Ordinal)];
        Columns = Flag(Schemas.Sector, MarketColumns.Sector) | Flag(Schemas.Size, MarketColumns.Size)
            | Flag(Schemas.Beta, MarketColumns.Beta) | Flag(Schemas.BenchmarkWeight, MarketColumns.Benchmark)
            | (_table.Has(Schemas.Alpha) ? MarketColumns.None : MarketColumns.NoAlpha);
        var weights = _table.Has(Schemas.BenchmarkWeight) ? _table.Numbers(Schemas.BenchmarkWeight) : [];
        for (var row = 0; row < weights.Length; row++)
        {
            if (weights[row] < 0)
            {
                findings.Error($"{_table.Place(row)}: benchmark_weight is {Text.Of(weights[row])}, and a weight cannot be negative.", "negative weight");
            }
        }

        _hasWeights = weights.ContainsAnyExcept(0.0);
        _sectors = _table.Has(Schemas.Sector) ? new GroupLabels(_table, Schemas.Sector, findings) : null;
        _sizes = _table.Has(Schemas.Size) ? new GroupLabels(_table, Schemas.Size, findings) : null;

        MarketColumns Flag(ColumnSpec spec, MarketColumns flag) => _table.Has(spec) ? flag : MarketColumns.None;
    }

    public string[] AssetIds { get; }

    public MarketColumns Columns { get; }

    public DateOnly[] Dates => _rows.Dates;

    /// <summary>Safe to call from several threads. Null when a problem was found.</summary>
    public CrossSection? Section(DateOnly date, IRiskSource? riskSource, MissingRisk? missingRisk, Findings findings)
    {
        var (rows, ids) = (_rows[date], _table.Texts(ColumnSpec.Asset));
        var benchmark = Numbers(Schemas.BenchmarkWeight, rows);
        var divisor = BenchmarkDivisor(benchmark.Sum(), date, rows, findings);
        if (riskSource?.Read(date, Array.ConvertAll(rows, row => ids[row]), findings) is not { } risk)
        {
            return null;
        }

        var covered = rows.Where((_, i) => risk.IsCovered[i]).ToArray();
        if (covered.Length < rows.Length)
        {
            var isExcluded = missingRisk == MissingRisk.Exclude && covered.Length > 0;
            ReportUncovered(rows.Except(covered), date, risk.Path, isExcluded, findings);
            benchmark = Numbers(Schemas.BenchmarkWeight, covered);
            divisor = benchmark.Sum() > 0 ? benchmark.Sum() : 1;
        }

        var assets = Array.ConvertAll(covered, _rows.RankOf);
        var section = new CrossSection(
            date, assets, Groups(_sectors, covered), Groups(_sizes, covered), Numbers(Schemas.Beta, covered), Numbers(Schemas.Alpha, covered),
            Array.ConvertAll(benchmark, weight => weight / divisor), risk.Model);
        return _table.Has(Schemas.Halt)
            ? section.WithHalts(Array.ConvertAll(Numbers(Schemas.Halt, covered), flag => flag is < 0 or > 0 ? 1.0 : 0))
            : section;
    }

    /// <summary>Its columns on the dates of a market that was made from it, by their headers and by their usual names.</summary>
    public OrderedDictionary<string, Lazy<SourceColumn>> ColumnsOf(Market market)
    {
        var further = new FurtherColumns(_table, () => _rows.Of(market));
        var columns = further.Loose();
        foreach (var (position, spec) in _table.Header.Specs.Index())
        {
            var labels = spec == Schemas.Sector ? _sectors : spec == Schemas.Size ? _sizes : null;
            if (labels is not null || spec?.Kind == CellKind.Number)
            {
                columns[spec!.Name] = columns[_table.Header.Cells[position]] = labels is null ? further.OfNumbers(position) : further.OfLabels(labels);
            }
        }

        return columns;
    }

    private static Grouping Groups(GroupLabels? labels, int[] rows) => Grouping.Of(Array.ConvertAll(rows, row => labels?[row] ?? ""));

    private void ReportUncovered(IEnumerable<int> rows, DateOnly date, string riskPath, bool isExcluded, Findings findings)
    {
        foreach (var row in rows)
        {
            var fact = $"{_table.Place(row)}: {Text.Quote(_table.Texts(ColumnSpec.Asset)[row])} has no risk data for {Text.Of(date)} in {riskPath}.";
            if (isExcluded)
            {
                findings.Notice($"{fact} It is left out of that date's universe, and the benchmark is scaled back to 1.", "no risk");
            }
            else
            {
                findings.Error($"{fact} Add it, or exclude such assets with --missing-risk exclude.", "no risk");
            }
        }
    }

    private double BenchmarkDivisor(double sum, DateOnly date, int[] rows, Findings findings)
    {
        if (double.IsNaN(sum) || !_hasWeights || BenchmarkSum.IsExact(sum))
        {
            return 1;
        }

        var fact = $"{_table.Place(rows.Min())}: the benchmark weights of {Text.Of(date)} sum to {sum:G7}";
        if (BenchmarkSum.IsUsable(sum))
        {
            findings.Notice($"{fact}, so {BenchmarkSum.Remedy(sum)}.", "benchmark scaled");
        }
        else
        {
            findings.Error($"{fact}. {BenchmarkSum.Rule}", "benchmark sum");
        }

        return BenchmarkSum.Divisor(sum);
    }

    private double[] Numbers(ColumnSpec spec, int[] rows)
    {
        var result = new double[Kernels.Pad(rows.Length)];
        var column = _table.Has(spec) ? _table.Numbers(spec) : [];
        for (var i = 0; i < rows.Length && !column.IsEmpty; i++)
        {
            result[i] = column[rows[i]] + 0.0;
        }

        return result;
    }
}
