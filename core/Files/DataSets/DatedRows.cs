using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Files.DataSets;

/// <summary>A table's rows by date, and within a date in the ordinal order of asset ids. Repeats are reported and left out.</summary>
internal sealed class DatedRows
{
    private readonly Dictionary<DateOnly, int[]> _rows = [];

    public DatedRows(Table table, Findings findings)
    {
        var assets = table.Texts(ColumnSpec.Asset);
        var ranks = new int[assets.Values.Count];
        foreach (var (rank, code) in Enumerable.Range(0, ranks.Length).OrderBy(code => assets.Values[code], StringComparer.Ordinal).Index())
        {
            ranks[code] = rank;
        }

        foreach (var (date, rows) in GroupByDate(table).OrderBy(group => group.Key))
        {
            if (rows.Count > InputLimits.AssetsOnADate)
            {
                throw new InputException($"{table.Place(rows[InputLimits.AssetsOnADate])}: {Text.Of(date)} has more than {InputLimits.AssetsOnADate:N0} assets, which is the limit.");
            }

            // Rank and row in one key, so that repeats stay in file order.
            var keys = rows.Where(row => assets.Codes[row] != TextColumn.Empty).Select(row => ((long)ranks[assets.Codes[row]] << 32) | (uint)row).ToArray();
            Array.Sort(keys);
            rows.Clear();
            foreach (var row in keys.Select(key => (int)key))
            {
                if (rows.Count > 0 && assets.Codes[rows[^1]] == assets.Codes[row])
                {
                    findings.Error($"{table.Place(row)}: {Text.Quote(assets[row])} on {Text.Of(date)} is already on line {table.LineOf(rows[^1])}.", $"repeat {table.Path}");
                }
                else
                {
                    rows.Add(row);
                }
            }

            _rows[date] = [.. rows];
        }

        Dates = [.. _rows.Keys.Order()];
    }

    public DateOnly[] Dates { get; }

    public int[] this[DateOnly date] => _rows.GetValueOrDefault(date, []);

    /// <summary>For each cross-section of a market, the row of each of its assets.</summary>
    public int[][] Of(Market market, TextColumn ids) => Array.ConvertAll(market.Sections, section =>
    {
        var rowOf = this[section.Date].ToDictionary(row => ids[row], StringComparer.Ordinal);
        return Array.ConvertAll(section.Assets, asset => rowOf[market.AssetIds[asset]]);
    });

    public static Dictionary<DateOnly, List<int>> GroupByDate(Table table)
    {
        var (groups, dates) = (new Dictionary<DateOnly, List<int>>(), table.Texts(ColumnSpec.Date));
        var byCode = Array.ConvertAll(dates.Dates, date => date is { } day ? groups[day] = groups.GetValueOrDefault(day) ?? [] : null);
        for (var row = 0; row < table.RowCount; row++)
        {
            if (dates.Codes[row] != TextColumn.Empty)
            {
                byCode[dates.Codes[row]]?.Add(row);
            }
        }

        return groups;
    }
}
