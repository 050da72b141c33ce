using Portfolio.Core.Files;
using Portfolio.Core.Preparation.Layouts;
using Portfolio.Core.Preparation.Quality;

namespace Portfolio.Core.Preparation;

/// <summary>The files of a recipe, read and checked against each other.</summary>
internal sealed record Sources(Panel Prices, Dictionary<string, string>? Sectors, Panel? Caps, bool CapsAreSnapshot, Membership? Membership, Panel? Benchmark, Panel? Alphas)
{
    public AssetFacts? Facts { get; private init; }

    public Corrections Corrections { get; private init; } = Corrections.None;

    /// <summary>The panels to add to the universe, by their names there.</summary>
    public IReadOnlyList<(string Name, Panel Panel)> Columns { get; private init; } = [];

    /// <summary>A team's scores, likewise.</summary>
    public IReadOnlyList<(string Name, Panel Panel)> Scores { get; private init; } = [];

    /// <summary>Of the priced assets, whose order gives them their numbers.</summary>
    public string[] AssetIds { get; } = [.. Prices.ByAsset.Keys];

    public Series[] PriceSeries { get; } = [.. Prices.ByAsset.Values];

    /// <summary>Empty when the data has no sectors.</summary>
    public string SectorOf(string asset) => Sectors?.GetValueOrDefault(asset, "Unknown") ?? "";

    /// <summary>Throws when any has errors.</summary>
    public static Sources Read(Recipe recipe, ReadingOptions options, Findings findings)
    {
        var corrections = Optional(recipe.Corrections, path => Corrections.Read(path, options, findings)) ?? Corrections.None;
        var prices = findings.Attempt(() => PriceFile.Read(recipe, corrections, options, findings));
        options = options with { IdName = prices?.IdName };
        var facts = Optional(recipe.Assets, path => AssetFacts.Read(path, prices, options, findings));
        var caps = Optional(recipe.Caps, path => PanelFile.Read(path, Quantity.Caps, options, findings));
        var membership = Optional(recipe.Membership, path => MembershipFile.Read(path, prices?.Dates ?? [], options, findings));
        var benchmark = Optional(recipe.Benchmark, path => PanelFile.Read(path, Quantity.Weights, options, findings));
        var alphas = Optional(recipe.Alphas, path => PanelFile.Read(path, Quantity.Alphas, options, findings));
        var columns = recipe.Columns.Select(column => Named(column, Quantity.Named(column.Name))).ToList();
        var scores = recipe.Scores.Select(column => Named(column, Quantity.Scores(column.Name))).ToList();
        options.Edits.NoteUnused(findings);
        findings.ThrowIfErrors();
        Panel?[] panels = [caps, benchmark, alphas, .. columns.Concat(scores).Select(column => column.Panel)];
        var otherIds = panels.SelectMany(panel => panel?.ByAsset.Keys.AsEnumerable() ?? [])
            .Concat(facts?.RowOf.Keys.AsEnumerable() ?? []).Concat(membership?.Assets ?? []).Concat(corrections.Assets);
        prices = FileNameIds.Settle(prices!, otherIds, findings);

        // A series in which no asset has two values is a snapshot by another name.
        var isSnapshot = caps?.ByAsset.Values.All(series => series.Values.Length == 1) ?? true;
        var sources = new Sources(prices, facts?.Sectors, caps ?? facts?.Caps, isSnapshot, membership, benchmark, alphas)
        {
            Facts = facts,
            Corrections = corrections,
            Columns = columns.ConvertAll(column =>
                (column.Name, SharedSeries.IfOfNoAsset(column.Name, column.Panel, prices, options.Edits, findings))),
            Scores = scores,
        };
        IdFlaws.Note(sources, findings);
        findings.ThrowIfErrors();
        return sources;

        (string Name, Panel Panel) Named((string Name, string Path) file, Quantity quantity) =>
            (file.Name, Optional(file.Path, path => PanelFile.Read(path, quantity, options, findings))!);

        T? Optional<T>(string? path, Func<string, T> read)
            where T : class => path is null ? null : findings.Attempt(() => read(path));
    }
}
