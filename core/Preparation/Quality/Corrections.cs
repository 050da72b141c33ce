using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Preparation.Quality;

/// <summary>The user's changes to the prices or returns, applied in the order of their rows. docs/quality.md has the file's form.</summary>
internal sealed class Corrections(IReadOnlyList<Correction> rows)
{
    public const string Kind = "corrected";

    public static readonly Corrections None = new([]);

    private static readonly ColumnSpec Action = new("action", CellKind.Text, "correction", "fix");
    private static readonly ColumnSpec Value = new("value", CellKind.Text, "factor", "price") { IsOptional = true, MayBeEmpty = true };
    private static readonly ColumnSpec Date = ColumnSpec.Date with { IsOptional = true, MayBeEmpty = true };
    private static readonly ColumnSpec From =
        new("from", CellKind.Date, "start", "start date", "first") { IsOptional = true, MayBeEmpty = true };
    private static readonly ColumnSpec To = new("to", CellKind.Date, "end", "end date", "last") { IsOptional = true, MayBeEmpty = true };

    /// <summary>The assets that the user has taken out whole, or given another id.</summary>
    public IEnumerable<string> Excluded =>
        rows.Where(row => row is { Action: CorrectionAction.Exclude or CorrectionAction.Rename, From: null, To: null })
            .Select(row => row.Asset);

    public IEnumerable<string> Assets => rows.Select(row => row.Asset);

    public static Corrections Read(string path, ReadingOptions options, Findings findings)
    {
        var table = TableFile.Read(path, new TableSchema([ColumnSpec.Asset, Action, Value, Date, From, To]), options, findings);
        return new(
            [.. Enumerable.Range(0, table.RowCount)
            .Select(row => findings.Attempt(() => RowOf(table, row, options), "correction")).OfType<Correction>()]);
    }

    public Panel ApplyTo(Panel panel, Findings findings)
    {
        var (all, endings) = (new SortedDictionary<string, Series>(panel.ByAsset, StringComparer.Ordinal), panel.Endings.ToDictionary());
        foreach (var row in rows.Where(row => row.Action != CorrectionAction.Accept))
        {
            var changed = 0;
            foreach (var asset in all.Keys.Where(asset => row.Asset == Correction.EveryAsset || asset == row.Asset).ToList())
            {
                var (before, after) = (all[asset], all[asset] = row.ApplyTo(all[asset], panel.HasReturns));
                changed += before.Values.SequenceEqual(after.Values) && row.Action != CorrectionAction.Delist ? 0 : 1;
                Follow(row, asset, before, all, endings, findings);
            }

            if (changed == 0 && !(panel.Empty.Contains(row.Asset) && row.Action == CorrectionAction.Exclude))
            {
                var cause = all.ContainsKey(row.Asset) || row.Asset == Correction.EveryAsset
                    ? "Check its dates."
                    : $"There is no asset {Text.Quote(row.Asset)}. {Text.Suggest(row.Asset, [.. all.Keys])}";
                findings.Error($"{row.Place}: this changes nothing in {panel.Path}. {cause}", "correction");
            }

            var dates = row.From is null && row.To is null ? "" : row.From == row.To ? $" on {Text.Of(row.From!.Value)}"
                : $" from {(row.From is { } from ? Text.Of(from) : "the start")} to {(row.To is { } to ? Text.Of(to) : "the end")}";
            var what = $"{Choices.NameOf(row.Action)} {row.Value}".TrimEnd();
            findings.Add(new Flaw(Kind, row.Asset, row.From, 0, $"{row.Place}: {Text.Quote(row.Asset)} is corrected{dates}: {what}."));
        }

        return rows.Count == 0 ? panel : panel.With(all.Select(each => (each.Key, each.Value))) with
        {
            Endings = endings,
            Asides = [.. panel.Asides.Select(aside => aside with { Values = Renamed(aside.Values) })],
        };
    }

    public bool Accepts(Flaw flaw) => flaw.Kind != Kind && rows.Any(row =>
        row.Action == CorrectionAction.Accept && (row.Asset == flaw.Asset || row.Asset == Correction.EveryAsset) && row.Covers(flaw.Date));

    // What a row does beyond its asset's own values.
    private static void Follow(
        Correction row, string asset, Series before,
        SortedDictionary<string, Series> all, Dictionary<string, Ending> endings, Findings findings)
    {
        if (row.Action == CorrectionAction.Delist)
        {
            endings[asset] = new Ending(row.From!.Value, row.Number);
        }
        else if (row.Action == CorrectionAction.Rename)
        {
            all[row.Value] = Series.Join([before.Where((date, _) => row.Covers(date)), all.GetValueOrDefault(row.Value) ?? new([], [])]);
            if (all[row.Value].FirstRepeat() is { } date)
            {
                findings.Error(
                    $"{row.Place}: {Text.Quote(asset)} and {Text.Quote(row.Value)} both have a value on {Text.Of(date)}. "
                    + "Exclude one of them first.", "correction");
            }

            if (endings.TryGetValue(asset, out var ending) && row.Covers(ending.Date) && endings.Remove(asset))
            {
                endings[row.Value] = ending;
            }
        }
    }

    // Splits and dividends go with their prices.
    private Panel Renamed(Panel panel) =>
        new Corrections([.. rows.Where(row => row.Action == CorrectionAction.Rename)]).ApplyTo(panel, new Findings());

    private static Correction RowOf(Table table, int row, ReadingOptions options)
    {
        var (place, value, date) = (table.Place(row), table.Has(Value) ? table.Texts(Value)[row] : "", DateIn(Date));
        var readings = (options.Decimal is { } mark ? [mark] : Enum.GetValues<DecimalMark>())
            .Select(each => NumberText.Read(value, each)).OfType<double>().Distinct().ToList();
        var action = Choices.Parse<CorrectionAction>($"{place}: action", table.Texts(Action)[row]);
        var correction = new Correction(
            place, table.Texts(ColumnSpec.Asset)[row], action, date ?? DateIn(From),
                date ?? DateIn(To), value, readings.Count > 0 ? readings[0] : null);
        var fault = date is not null && (DateIn(From) ?? DateIn(To)) is not null ? "give either a date, or from and to"
            : readings.Count > 1 && value.Contains(',')
                ? $"{Text.Quote(value)} could be read two ways. Say which mark it uses with --decimal"
            : correction.Fault;
        return fault is null ? correction : throw new InputException($"{place}: for '{Choices.NameOf(action)}', {fault}.");

        DateOnly? DateIn(ColumnSpec spec) => table.Has(spec) ? table.Texts(spec).DateAt(row) : null;
    }
}
