using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>One field of one security in a wide table.</summary>
/// <param name="Position">Its column.</param>
/// <param name="Dates">The column of its dates.</param>
/// <param name="Asset">The security.</param>
/// <param name="Field">Empty when the file names none.</param>
internal sealed record FieldColumn(int Position, int Dates, string Asset, string Field)
{
    public string Key { get; } = FieldNames.KeyOf(Field);
}

/// <summary>Picks the wanted field from a wide table that has several for each security.</summary>
internal static class FieldColumns
{
    /// <summary>A security whose series is shorter than the others leaves its dates empty.</summary>
    private static readonly ColumnSpec RaggedDate = Quantity.Date with { MayBeEmpty = true };

    public static PanelLayout Layout(
        string description, List<FieldColumn> columns, (string Path, int Line, int Width) place, Quantity quantity)
    {
        var assets = columns.Select(column => column.Asset).Distinct().ToList();
        var chosen = Choose(columns, assets.Count, quantity, $"{place.Path}, line {place.Line}");
        if (chosen.GroupBy(column => column.Asset).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException(
                $"{place.Path}: the header has {Text.Quote(twice.Key)} twice, "
                + $"in columns {twice.First().Position + 1} and {twice.Last().Position + 1}.");
        }

        if (chosen.Count > InputLimits.AssetsOnADate || assets.Exists(asset => asset.Length > InputLimits.IdLength))
        {
            throw new InputException(
                $"{place.Path}: the header is past the limit of {InputLimits.AssetsOnADate:N0} assets, "
                + $"of {InputLimits.IdLength} characters each.");
        }

        var (names, specs) = (Enumerable.Repeat("date", place.Width).ToArray(), new ColumnSpec?[place.Width]);
        foreach (var column in chosen)
        {
            (names[column.Position], specs[column.Position], specs[column.Dates]) = (column.Asset, quantity.Value, RaggedDate);
        }

        var field = chosen[0].Field;
        var asides = ReferenceEquals(quantity, Quantity.Prices) && Quantity.MayBeUnadjusted(field) ? AsidesAmong(columns) : [];
        foreach (var (column, spec) in asides)
        {
            (names[column.Position], specs[column.Position], specs[column.Dates]) = ($"{column.Asset} {column.Field}", spec, RaggedDate);
        }

        var others = columns.Except(chosen).Except(asides.Select(aside => aside.Column)).Select(column => column.Field).Distinct().ToList();
        return new(new(new Header(names, specs), place.Line),
            field.Length > 0 ? $"{description}, using {Text.Quote(field)}" : description, (table, draft) =>
        {
            if (ReferenceEquals(quantity, Quantity.Prices))
            {
                draft.Quoted.Note(table.Path, field, others);
            }

            assets.ForEach(draft.Mention);
            chosen.ForEach(column => draft.AddColumn(table, column.Asset, column.Dates, column.Position));
            foreach (var (column, _) in asides)
            {
                draft.Quoted.Aside(table, column.Position, column.Field, column.Dates)(column.Asset, null);
            }
        });
    }

    private static List<(FieldColumn Column, ColumnSpec Spec)> AsidesAmong(List<FieldColumn> columns)
    {
        var byField = columns.ToLookup(column => column.Key);
        return
        [
            .. from spec in PriceAdjustments.Columns
               from key in spec.Names.Select(FieldNames.KeyOf).Where(byField.Contains).Take(1)
               from column in byField[key]
               select (column, spec),
        ];
    }

    // A failed download can leave one security with a field that the others lack.
    private static List<FieldColumn> Choose(List<FieldColumn> columns, int assets, Quantity quantity, string place)
    {
        var byField = columns.ToLookup(column => column.Key);
        var key = quantity.Fields.FirstOrDefault(field => 2 * byField[field].Count() > assets);
        var isSole = byField.Count == 1 && (columns.TrueForAll(column => column.Field.Length == 0) || !quantity.GivesReturns);
        var found = byField.Select(field => Text.Quote(field.First().Field)).ToList();
        return key is not null ? [.. byField[key]]
            : isSole ? columns
            : throw new InputException(
                $"{place}: its securities have the fields {Text.Sample(found, 8)}, "
                + $"and none is '{quantity.Value.Name}' under a name that is known. "
                + $"Name one with {Rename.Flag("FIELD", quantity.Value.AdvisedName)}, or remove that line if it holds units or notes.");
    }
}
