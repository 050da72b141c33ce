using MathNet.Numerics.Statistics;

namespace Portfolio.Core.Preparation;

/// <summary>A delisting that the data states.</summary>
/// <param name="Date">From when the asset is gone.</param>
/// <param name="Return">What a holder earns on top of its last price; null when that is not known.</param>
internal sealed record Ending(DateOnly Date, double? Return);

/// <summary>Series by asset id.</summary>
/// <param name="Path">The file, for messages.</param>
/// <param name="ByAsset">Only assets that have some value.</param>
/// <param name="Dates">Every date on which any has one, in order.</param>
internal sealed record Panel(string Path, SortedDictionary<string, Series> ByAsset, DateOnly[] Dates)
{
    /// <summary>The assets that it names and has no value for.</summary>
    public string[] Empty { get; init; } = [];

    public IReadOnlyDictionary<string, Ending> Endings { get; init; } = new Dictionary<string, Ending>();

    /// <summary>The file and line of impossible values.</summary>
    public IReadOnlyDictionary<(string Asset, DateOnly Date), string> Places { get; init; } = new Dictionary<(string, DateOnly), string>();

    /// <summary>Whether it holds returns, or prices that were made from them.</summary>
    public bool HasReturns { get; init; }

    /// <summary>Whether its layout says what unit those are in.</summary>
    public bool HasKnownUnit { get; init; }

    /// <summary>The column that other files should be matched by, if its layout has one.</summary>
    public string? IdName { get; init; }

    /// <summary>The column that prices came from, if its name does not say that they are adjusted.</summary>
    public string? QuotedField { get; init; }

    /// <summary>What adjusts those.</summary>
    public IReadOnlyList<Aside> Asides { get; init; } = [];

    /// <summary>Whether its ids are the names of files.</summary>
    public bool IsNamedByFiles { get; init; }

    /// <summary>The median days between its dates; NaN with only one.</summary>
    public double UsualGap => Dates.Zip(Dates.Skip(1), (from, to) => (double)(to.DayNumber - from.DayNumber)).Median();

    public static Panel Of(string path, IEnumerable<(string Asset, Series Series)> all) => new Panel(path, [], []).With(all);

    /// <summary>The same panel with other series.</summary>
    public Panel With(IEnumerable<(string Asset, Series Series)> all)
    {
        var (byAsset, dates, empty) =
            (new SortedDictionary<string, Series>(StringComparer.Ordinal), new HashSet<DateOnly>(), Empty.ToList());
        foreach (var (asset, series) in all)
        {
            dates.UnionWith(series.Dates);
            if (series.Dates.Length > 0)
            {
                byAsset[asset] = series;
            }
            else
            {
                empty.Add(asset);
            }
        }

        return this with { ByAsset = byAsset, Dates = [.. dates.Order()], Empty = [.. empty] };
    }

    public Panel Select(Func<string, Series, Series> change) => With(ByAsset.Select(each => (each.Key, change(each.Key, each.Value))));

    /// <summary>The same panel under other ids.</summary>
    public Panel WithIds(Func<string, string> idOf) => (this with { Empty = Array.ConvertAll(Empty, asset => idOf(asset)) })
        .With(ByAsset.Select(each => (idOf(each.Key), each.Value))) with
    {
        Endings = Endings.ToDictionary(ending => idOf(ending.Key), ending => ending.Value),
        Places = Places.ToDictionary(place => (idOf(place.Key.Asset), place.Key.Date), place => place.Value),
        Asides = [.. Asides.Select(aside => aside with { Values = aside.Values.WithIds(idOf) })],
    };

    /// <summary>How many of its dates are on or before this one.</summary>
    public int CountUpTo(DateOnly date) => Array.BinarySearch(Dates, date) is var at && at >= 0 ? at + 1 : ~at;
}
