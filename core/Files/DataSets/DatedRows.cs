using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Files.DataSets;

/// <summary>A table's rows by date, and within a date in the ordinal order of asset ids. Repeats are reported and left out.</summary>
internal sealed class DatedRows
{
    private readonly Dictionary<DateOnly, int[]> _rows = [];
    private readonly TextColumn _assets;
    private readonly int[] _ranks;

    public DatedRows(Table table, Findings findings)
    {
        var assets = _assets = table.Texts(ColumnSpec.Asset);
        var ranks = _ranks = new int[assets.Values.Count];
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

            SortByAsset(rows);
            var kept = new List<int>(rows.Count);
            foreach (var row in rows)
            {
                if (kept.Count > 0 && assets.Codes[kept[^1]] == assets.Codes[row])
                {
                    findings.Error($"{table.Place(row)}: {Text.Quote(assets[row])} on {Text.Of(date)} is already on line {table.LineOf(kept[^1])}.", $"repeat {table.Path}");
                }
                else
                {
                    kept.Add(row);
                }
            }

            _rows[date] = [.. kept];
        }

        Dates = [.. _rows.Keys.Order()];
    }

    public DateOnly[] Dates { get; }

    public int[] this[DateOnly date] => _rows.GetValueOrDefault(date, []);

    /// <summary>The place of a row's asset among all the table's ids, in ordinal order.</summary>
    public int RankOf(int row) => _ranks[_assets.Codes[row]];

    /// <summary>Each asset's row on a date; negative for one that has none. The ids must be in ordinal order, as the rows are.</summary>
    public int[] Find(DateOnly date, string[] ids)
    {
        var (rows, found) = (this[date], new int[ids.Length]);
        for (int asset = 0, next = 0; asset < ids.Length; asset++)
        {
            var order = -1;
            while (next < rows.Length && (order = string.CompareOrdinal(_assets[rows[next]], ids[asset])) < 0)
            {
                next++;
            }

            found[asset] = order == 0 ? rows[next++] : -1;
        }

        return found;
    }

    /// <summary>For each cross-section of a market, the row of each of its assets.</summary>
    public int[][] Of(Market market) =>
        Array.ConvertAll(market.Sections, section => Find(section.Date, Array.ConvertAll(section.Assets, asset => market.AssetIds[asset])));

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

    private void SortByAsset(List<int> rows)
    {
        rows.RemoveAll(row => _assets.Codes[row] == TextColumn.Empty);
        // Rank and row in one key, so that repeats stay in file order.
        var keys = new long[rows.Count];
        for (var i = 0; i < keys.Length; i++)
        {
            keys[i] = ((long)RankOf(rows[i]) << 32) | (uint)rows[i];
        }

        Array.Sort(keys);
        for (var i = 0; i < keys.Length; i++)
        {
            rows[i] = (int)keys[i];
        }
    }
}
