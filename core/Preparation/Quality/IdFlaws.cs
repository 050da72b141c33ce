using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Quality;

/// <summary>Checks the ids of a recipe's files against each other. Ids that fail to match are the likeliest way for a file to have no effect.</summary>
internal static class IdFlaws
{
    public static void Note(Sources sources, Findings findings)
    {
        var (prices, facts) = (sources.Prices, sources.Facts);
        var noWeight = sources.Benchmark is null ? ", with no benchmark weight" : "";
        (string? Path, IEnumerable<string>? Assets, string Effect)[] files =
        [
            (facts?.Table.Path, sources.Sectors?.Keys, "no sector, and go in the sector 'Unknown'"),
            (sources.Caps?.Path, sources.Caps?.ByAsset.Keys, $"no market cap, and count as the smallest{noWeight}"),
            (sources.Membership?.Path, sources.Membership?.Assets, "no membership, and are never in the universe"),
            (sources.Benchmark?.Path, sources.Benchmark?.ByAsset.Keys, "no benchmark weight, and get 0"),
            (sources.Alphas?.Path, sources.Alphas?.ByAsset.Keys, "no alpha, and get 0"),
            .. sources.Columns.Select(column =>
                (column.Panel.Path, column.Panel.ByAsset.Keys, $"no {column.Name}, and their cells are empty")),
            .. sources.Scores.Select(scores => (scores.Panel.Path, scores.Panel.ByAsset.Keys, $"no {scores.Name}, and get 0")),
        ];
        Spellings.NoteWithin(prices.Path, prices.ByAsset.Keys, findings);
        foreach (var (path, assets, effect) in files.Where(file => file.Assets is not null))
        {
            Compare(path!, [.. assets!], effect, prices, findings);
        }

        var listed = facts?.RowOf.Keys.ToList() ?? [];
        if (facts is not null)
        {
            Spellings.Note(facts.Table.Path, listed, prices.Path, prices.ByAsset.Keys, findings);
        }

        foreach (var asset in prices.Empty.Union(listed.Except(prices.ByAsset.Keys)).Except(sources.Corrections.Excluded))
        {
            findings.Add(
                new Flaw("no prices", asset, null, prices.Empty.Contains(asset) ? 1 : 0,
                $"{prices.Path}: {Text.Quote(asset)} has no prices, so it is never in the universe."));
        }
    }

    private static void Compare(string path, List<string> assets, string effect, Panel prices, Findings findings)
    {
        var unmatched = prices.ByAsset.Keys.Except(assets).Select(asset => Text.Quote(asset)).ToList();
        if (unmatched.Count == prices.ByAsset.Count)
        {
            var own = Spellings.Across(assets, prices.ByAsset.Keys).Select(pair => pair.Own)
                .Concat(assets).Distinct().Select(asset => Text.Quote(asset)).Take(12).ToList();
            var example = own is [] ? "" : $", such as {Text.List(own, "or")},";
            findings.Error(
                $"{path}: none of its assets{example} is in {prices.Path}, which has {Text.Sample(unmatched, 3)}. Ids must match exactly. "
                + $"If another column has them, or one holds the values, name it with {Rename.Flag("FROM", "TO")}.");
            return;
        }

        if (unmatched.Count > 0)
        {
            findings.Notice($"{path}: {Text.Sample(unmatched)} have prices but {effect}.");
        }

        Spellings.Note(path, assets, prices.Path, prices.ByAsset.Keys, findings);
    }
}
