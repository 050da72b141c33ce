using Portfolio.Core.Files.Tables;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Files.DataSets;

/// <summary>Builds a symmetric matrix from rows of row, column and value: one triangle, both, or the diagonal alone.</summary>
internal static class SymmetricEntries
{
    /// <param name="table">The entries.</param>
    /// <param name="rows">Which of its rows belong to this matrix; null for all.</param>
    /// <param name="names">The matrix's rows in order. Entries for other names are ignored.</param>
    /// <param name="findings">Takes the errors.</param>
    public static Matrix? Assemble(Table table, List<int>? rows, string[] names, Findings findings)
    {
        var errorsBefore = findings.ErrorCount;
        var matrix = new Matrix(names.Length, names.Length);
        var (rowAt, columnAt) = (Positions(table.Texts(Schemas.Row), names), Positions(table.Texts(Schemas.Column), names));
        ReadOnlySpan<int> rowCodes = table.Texts(Schemas.Row).Codes, columnCodes = table.Texts(Schemas.Column).Codes;
        var values = table.Numbers(Schemas.Value);
        // One more than the table row that gave each entry.
        var sources = new int[names.Length * names.Length];
        for (var index = 0; index < (rows?.Count ?? table.RowCount); index++)
        {
            var row = rows?[index] ?? index;
            int i = rowAt[rowCodes[row] + 1], j = columnAt[columnCodes[row] + 1];
            if (i < 0 || j < 0)
            {
                continue;
            }

            ref var source = ref sources[(i * names.Length) + j];
            if (source > 0 || (i == j && values[row] < 0))
            {
                var cause = source > 0 ? $"{Pair(names, i, j)} is already on line {table.LineOf(source - 1)}" : $"the variance of {Text.Quote(names[i])} is negative";
                findings.Error($"{table.Place(row)}: {cause}.", source > 0 ? "repeated entry" : "negative variance");
            }

            (source, matrix[i, j]) = (row + 1, values[row]);
        }

        Symmetrise(table, matrix, sources, names, findings);
        return findings.ErrorCount == errorsBefore ? matrix : null;
    }

    // By code plus one, so that an empty cell maps to no position.
    private static int[] Positions(TextColumn column, string[] names)
    {
        var positionOf = names.Index().ToDictionary(pair => pair.Item, pair => pair.Index, StringComparer.Ordinal);
        return [-1, .. column.Values.Select(name => positionOf.GetValueOrDefault(name, -1))];
    }

    private static string Pair(string[] names, int i, int j) => $"the entry for {Text.Quote(names[i])} and {Text.Quote(names[j])}";

    private static void Symmetrise(Table table, Matrix matrix, int[] sources, string[] names, Findings findings)
    {
        var size = names.Length;
        var isDiagonal = sources.Length - sources.AsSpan().Count(0) == size;
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                int lower = sources[(i * size) + j], upper = sources[(j * size) + i];
                if (lower == 0 && upper == 0 && (i == j || !isDiagonal))
                {
                    findings.Error($"{table.Path}: {Pair(names, j, i)} is missing.", "missing entry");
                }
                else if (lower > 0 && upper > 0 && Math.Abs(matrix[i, j] - matrix[j, i]) > 1e-6 * Math.Sqrt(Math.Abs(matrix[i, i] * matrix[j, j])))
                {
                    findings.Error($"{table.Place(Math.Max(lower, upper) - 1)}: {Pair(names, i, j)} differs from its mirror image on line {table.LineOf(Math.Min(lower, upper) - 1)}.", "asymmetric");
                }

                matrix[i, j] = matrix[j, i] = (matrix[i, j] + matrix[j, i]) * (lower > 0 && upper > 0 ? 0.5 : 1);
            }
        }
    }
}
