using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files.DataSets;

/// <summary>A data set's tables as CSV in memory, so that values from a program meet the one reader and its checks.</summary>
internal sealed class MemoryTables
{
    public const string Universe = "universe";
    public const string Returns = "returns";
    public const string Exposures = "exposures";
    public const string FactorCovariance = "factor_covariance";

    private const string Covariances = "covariance";

    private readonly Dictionary<string, (string[] Columns, MemoryStream Bytes, CsvWriter Writer)> _tables = [];

    public static string CovarianceOn(DateOnly date) => $"{Covariances}/{Text.Of(date)}";

    /// <summary>A table has the columns that its first row has values for.</summary>
    public void Add(string name, params (string Column, object? Value)[] row)
    {
        if (!_tables.TryGetValue(name, out var table))
        {
            var (columns, bytes) = (row.Where(cell => cell.Value is not null).Select(cell => cell.Column).ToArray(), new MemoryStream());
            _tables[name] = table = (columns, bytes, new CsvWriter(bytes, OutputColumn.Texts(columns)));
        }

        var given = Array.FindAll(row, cell => cell.Value is not null);
        if (!given.Select(cell => cell.Column).SequenceEqual(table.Columns))
        {
            var named = given.Select(cell => cell.Column).ToList();
            var odd = named.Except(table.Columns).Concat(table.Columns.Except(named)).ToList();
            throw new InputException($"{name}: {Text.List(odd)} must be given for all assets and dates, or for none. "
                + $"The row of {row[0].Value}, {row[1].Value} differs from the first.");
        }

        foreach (var (_, value) in given)
        {
            if (value is double number)
            {
                table.Writer.Add(number);
            }
            else
            {
                table.Writer.Add((string)value!);
            }
        }

        table.Writer.EndRow();
    }

    public (DataSetLayout Layout, Dictionary<string, byte[]> Files) AsFiles()
    {
        var files = new Dictionary<string, byte[]>();
        foreach (var (name, (_, bytes, writer)) in _tables)
        {
            writer.Finish();
            files[name] = bytes.ToArray();
        }

        var matrices = files.Keys.Where(name => name.StartsWith($"{Covariances}/", StringComparison.Ordinal)).ToList();
        if (!files.ContainsKey(Universe) || files.ContainsKey(Exposures) == (matrices.Count > 0))
        {
            throw new InputException("A data set needs observations, and either their specific variances or full covariance matrices.");
        }

        var folder = matrices.Count > 0 ? Covariances : null;
        var layout = new DataSetLayout("", Universe, IfAny(Returns), IfAny(Exposures), IfAny(FactorCovariance), folder, new());
        return (layout with { MatricesInMemory = matrices }, files);

        string? IfAny(string name) => files.ContainsKey(name) ? name : null;
    }
}
