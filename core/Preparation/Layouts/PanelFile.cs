using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Reads one kind of value by date and asset, from a file, a folder or an archive, in any layout that is known.</summary>
internal static class PanelFile
{
    private const int FilesAtOnce = 32;

    /// <summary>With its impossible values, which corrections may still remove.</summary>
    public static Panel ReadUnchecked(string path, Quantity quantity, ReadingOptions options, Findings findings) =>
        FileErrors.Reading(path, () =>
    {
        var (all, layouts, count, errorsBefore) = (new PanelDraft(quantity, findings), new List<string?>(), 0, findings.ErrorCount);
        foreach (var files in Unpacking.All(path, findings).Chunk(FilesAtOnce))
        {
            var isOneOfMany = (count += files.Length) > 1 || Directory.Exists(path);
            var parts = isOneOfMany
                ? findings.InParallel(files, (file, own) => ReadPart(file, quantity, options with { IsOneOfMany = true }, own))
                : [ReadPart(files[0], quantity, options, findings)];
            foreach (var part in parts.OfType<Part>())
            {
                all.Merge(part.Draft, path);
                layouts.Add(part.Layout);
            }
        }

        if (count > 1 || layouts is [not null])
        {
            var kinds = Text.Sample([.. layouts.Select(layout => layout ?? "plain tables").Distinct()], 3);
            findings.Recognised(path, count > 1 ? $"{kinds} ({count:N0} files)" : kinds);
        }

        all.Quoted.Tell(path, findings);
        all.Currencies.Check(path, quantity, findings);
        var panel = all.ToPanel(path);
        return panel.Dates.Length > InputLimits.PriceDates
            ? throw new InputException($"{path}: it has more than {InputLimits.PriceDates:N0} dates, which is the limit.")
            : panel.Dates.Length > 0 || findings.ErrorCount > errorsBefore ? panel
            : throw new InputException($"{path}: the table has no values{AfterConditions(options)}.");
    });

    public static Panel Read(string path, Quantity quantity, ReadingOptions options, Findings findings) =>
        Checked(ReadUnchecked(path, quantity, options, findings), quantity, findings);

    public static Panel Checked(Panel panel, Quantity quantity, Findings findings)
    {
        foreach (var (asset, series) in panel.ByAsset)
        {
            foreach (var at in Enumerable.Range(0, series.Values.Length).Where(at => !quantity.IsValid(series.Values[at])))
            {
                var place = panel.Places.GetValueOrDefault((asset, series.Dates[at]), panel.Path);
                findings.Error(
                    $"{place}: {Text.Quote(asset)} has {Text.Of(series.Values[at])} on {Text.Of(series.Dates[at])}, and {quantity.Rule}.",
                    $"range {panel.Path}");
            }
        }

        return panel;
    }

    private static string AfterConditions(ReadingOptions options) => options.Edits.Conditions is [_, ..] conditions
        ? $" after {Text.List([.. conditions.Select(condition => condition.ToString())])}"
        : "";

    private static Part ReadPart(InputFile file, Quantity quantity, ReadingOptions options, Findings findings)
    {
        var table = TableFile.Read(
            file, [quantity.LongForm, quantity.WideForm], options, findings, preview => Recognise(preview, quantity, options));
        var (draft, layout) = (new PanelDraft(quantity, findings) { HasKnownUnit = table.HasPercentSigns }, table.Layout as PanelLayout);
        (layout?.Collect ?? (table.Has(Quantity.Asset) ? PlainTables.CollectLong : PlainTables.CollectWide))(table, draft);
        if (draft.FirstRepeat is not null)
        {
            findings.Error(RepeatedRows.Advice(file, table, draft, options));
        }

        return new Part(draft, layout?.Description);
    }

    // From the most particular to the least, since the last would take almost any table.
    private static Layout? Recognise(Preview preview, Quantity quantity, ReadingOptions options) =>
        Crsp.Recognise(preview, quantity)
        ?? FrenchLibrary.Recognise(preview, quantity)
        ?? FundHoldings.Recognise(preview, quantity, options.DateOrder)
        ?? (options.IsOneOfMany ? PlainTables.NamedByFile(preview, quantity) : null)
        ?? preview.Find(quantity.LongForm)
        ?? RecogniseWide(preview, quantity);

    private static Layout? RecogniseWide(Preview preview, Quantity quantity)
    {
        PlainTables.RequireValueColumn(preview, quantity);
        var block = HeaderBlock.Of(preview);
        if (block is not null && (DatesForEach.Recognise(block, quantity) ?? StackedHeaders.Recognise(block, quantity)) is { } layout)
        {
            return layout;
        }

        if ((preview.Find(quantity.WideForm)
            ?? (block is null ? null : PlainTables.WideByContent(block, preview, quantity))) is not { } wide)
        {
            return null;
        }

        PlainTables.RequireAssets(preview.Path, wide, quantity);
        return JoinedNames.Recognise(preview.Path, wide, block, quantity) ?? wide;
    }

    private sealed record Part(PanelDraft Draft, string? Layout);
}
