using Portfolio.Core.Files;
using Portfolio.Core.Preparation.Layouts;

namespace Portfolio.Core.Preparation;

/// <summary>The files of a recipe, read and checked against each other.</summary>
internal sealed record Sources(Panel Prices, Dictionary<string, string>? Sectors, Panel? Caps, bool CapsAreSnapshot, Membership? Membership, Panel? Benchmark, Panel? Alphas)
{
    public AssetFacts? Facts { get; private init; }

    /// <summary>The panels to add to the universe, by their names there.</summary>
    public IReadOnlyList<(string Name, Panel Panel)> Columns { get; private init; } = [];

    /// <summary>Throws when any has errors.</summary>
    public static Sources Read(Recipe recipe, ReadingOptions options, Findings findings)
    {
        var prices = findings.Attempt(() => PriceFile.Read(recipe, options, findings));
        options = options with { IdName = prices?.IdName };
        var facts = Optional(recipe.Assets, path => AssetFacts.Read(path, prices?.Dates.LastOrDefault() ?? default, options, findings));
        var caps = Optional(recipe.Caps, path => PanelFile.Read(path, Quantity.Caps, options, findings));
        var membership = Optional(recipe.Membership, path => MembershipFile.Read(path, prices?.Dates ?? [], options, findings));
        var benchmark = Optional(recipe.Benchmark, path => PanelFile.Read(path, Quantity.Weights, options, findings));
        var alphas = Optional(recipe.Alphas, path => PanelFile.Read(path, Quantity.Alphas, options, findings));
        var columns = recipe.Columns.Select(column => (column.Name, Optional(column.Path, path => PanelFile.Read(path, Quantity.Named(column.Name), options, findings))!)).ToList();
        findings.ThrowIfErrors();

        // A series in which no asset has two values is a snapshot by another name.
        var sources = new Sources(prices!, facts?.Sectors, caps ?? facts?.Caps, caps?.ByAsset.Values.All(series => series.Values.Length == 1) ?? true, membership, benchmark, alphas)
        {
            Facts = facts,
            Columns = columns,
        };
        sources.NoteUnmatched(recipe.Assets, findings);
        return sources;

        T? Optional<T>(string? path, Func<string, T> read)
            where T : class => path is null ? null : findings.Attempt(() => read(path));
    }

    // Ids that fail to match are the likeliest way for a file to have silently no effect.
    private void NoteUnmatched(string? assetsPath, Findings findings)
    {
        (string? Path, IEnumerable<string>? Assets, string Effect)[] files =
        [
            (assetsPath, Sectors?.Keys, "no sector, and go in the sector 'Unknown'"),
            (Caps?.Path, Caps?.ByAsset.Keys, $"no market cap, and count as the smallest{(Benchmark is null ? ", with no benchmark weight" : "")}"),
            (Membership?.Path, Membership?.Assets, "no membership, and are never in the universe"),
            (Benchmark?.Path, Benchmark?.ByAsset.Keys, "no benchmark weight, and get 0"),
            (Alphas?.Path, Alphas?.ByAsset.Keys, "no alpha, and get 0"),
            .. Columns.Select(column => (column.Panel.Path, column.Panel.ByAsset.Keys, $"no {column.Name}, and their cells are empty")),
        ];
        foreach (var (path, assets, effect) in files.Where(file => file.Assets is not null))
        {
            var unmatched = Prices.ByAsset.Keys.Except(assets!).Select(asset => Text.Quote(asset)).ToList();
            if (unmatched.Count == Prices.ByAsset.Count)
            {
                findings.Error($"{path}: none of its assets is in {Prices.Path}, which has {Text.Sample(unmatched, 3)}. Ids must match exactly.");
            }
            else if (unmatched.Count > 0)
            {
                findings.Notice($"{path}: {Text.Sample(unmatched)} have prices but {effect}.");
            }
        }

        foreach (var (path, assets) in new[] { (Membership?.Path, Membership?.Assets), (Benchmark?.Path, Benchmark?.ByAsset.Keys) })
        {
            if (assets?.Except(Prices.ByAsset.Keys).Select(asset => Text.Quote(asset)).ToList() is [_, ..] unpriced)
            {
                findings.Notice($"{path}: {Text.Sample(unpriced)} have no prices, so the universe and the benchmark lack them. If they are firms that failed, results will look too good.");
            }
        }

        findings.ThrowIfErrors();
    }
}
