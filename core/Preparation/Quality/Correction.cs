namespace Portfolio.Core.Preparation.Quality;

internal enum CorrectionAction
{
    /// <summary>Removes the values, or only those that equal one.</summary>
    Exclude,
    Set,
    Scale,

    /// <summary>So many new shares for each old one, from a date on.</summary>
    Split,
    Rename,
    Delist,

    /// <summary>The data is right, and needs no warning.</summary>
    Accept,
}

/// <summary>One row of the corrections.</summary>
/// <param name="Place">Its file and line.</param>
/// <param name="Asset">Or * for all.</param>
/// <param name="Action">What to do.</param>
/// <param name="From">The first date that it is about; null for the first there is.</param>
/// <param name="To">The last, likewise.</param>
/// <param name="Value">As it was written.</param>
/// <param name="Number">The same, if it is a number.</param>
internal sealed record Correction(
    string Place, string Asset, CorrectionAction Action, DateOnly? From, DateOnly? To, string Value, double? Number)
{
    public const string EveryAsset = "*";

    /// <summary>Why it makes no sense; null when it does.</summary>
    public string? Fault => Action switch
    {
        _ when From > To => "it ends before it starts",
        not (CorrectionAction.Exclude or CorrectionAction.Accept) when Asset == EveryAsset => "it must name one asset",
        CorrectionAction.Set or CorrectionAction.Split or CorrectionAction.Delist when From is null || From != To =>
            "it needs a date, and no from or to",
        CorrectionAction.Scale or CorrectionAction.Split when Number is not > 0 => "its value must be a number above 0",
        CorrectionAction.Set when Number is null => "its value must be a number",
        CorrectionAction.Delist when Value.Length > 0 && Number is not >= -1 => "its value must be a return, of -1 at least",
        CorrectionAction.Exclude when Value.Length > 0 && Number is null => "its value must be a number, or empty",
        CorrectionAction.Rename when Value.Length == 0 || Value == Asset => "its value must be another id",
        _ => null,
    };

    public bool Covers(DateOnly? date) => !(date < From) && !(date > To);

    /// <summary>What is left under the asset's own id.</summary>
    public Series ApplyTo(Series series, bool areReturns) => Action switch
    {
        CorrectionAction.Exclude => series.Where((date, value) => !Covers(date) || (Number is { } only && value != only)),
        CorrectionAction.Rename => series.Where((date, _) => !Covers(date)),
        CorrectionAction.Set => Series.Join([series.Where((date, _) => !Covers(date)), new Series([From!.Value], [Number!.Value])]),
        CorrectionAction.Scale => series.Select((date, value) => Covers(date) ? value * Number!.Value : value),
        CorrectionAction.Split when areReturns =>
            series.Select((date, earned) => Covers(date) ? ((1 + earned) * Number!.Value) - 1 : earned),
        CorrectionAction.Split => series.Select((date, price) => date < From ? price / Number!.Value : price),
        CorrectionAction.Delist => series.Where((date, _) => date <= From),
        _ => series,
    };
}
