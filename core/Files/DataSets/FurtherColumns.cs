using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Files.DataSets;

/// <summary>A table's columns as a market's, each worked out when a setting first names it.</summary>
/// <param name="table">The table.</param>
/// <param name="findRows">For each cross-section, each asset's row; negative for one that has none.</param>
internal sealed class FurtherColumns(Table table, Func<int[][]> findRows)
{
    private readonly Lazy<int[][]> _rows = new(findRows);

    public Lazy<SourceColumn> OfNumbers(int position) => new(() => Of(table.NumbersAt(position).ToArray()));

    public Lazy<SourceColumn> OfLabels(GroupLabels labels) => new(() => Of(labels));

    /// <summary>Those that the table's schema does not name.</summary>
    public OrderedDictionary<string, Lazy<SourceColumn>> Loose() =>
        new(table.Loose.DistinctBy(column => column.Name).Select(column => KeyValuePair.Create(column.Name, new Lazy<SourceColumn>(() => Of(column)))));

    private SourceColumn Of(LooseColumn column)
    {
        var (findings, (numbers, labels)) = (new Findings(), column.Read(table, table.Mark));
        return labels is null ? Of(numbers!) : Of(new GroupLabels(table.Path, column.Name, labels, findings)) with { Notices = findings.Notices };
    }

    private SourceColumn Of(double[] byRow) => new(Array.ConvertAll(_rows.Value, rows =>
    {
        var values = new double[Kernels.Pad(rows.Length)];
        for (var asset = 0; asset < rows.Length; asset++)
        {
            values[asset] = rows[asset] < 0 ? double.NaN : byRow[rows[asset]] + 0.0;
        }

        return new Column(values);
    }));

    private SourceColumn Of(GroupLabels labels) =>
        new(Array.ConvertAll(_rows.Value, rows => new Column(null, Grouping.Of(Array.ConvertAll(rows, row => row < 0 ? "" : labels[row]))))) { Labels = labels.All };
}
