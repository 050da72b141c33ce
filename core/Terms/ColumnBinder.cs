using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Gives a market the columns that configurations name, and no others, so that only those decide its identity.</summary>
/// <param name="market">As it was read or generated.</param>
/// <param name="findings">Takes the notices.</param>
internal sealed class ColumnBinder(Market market, Findings findings)
{
    private const string AssetColumn = "asset";

    private readonly SortedDictionary<string, SourceColumn> _bound = new(StringComparer.Ordinal);
    private readonly HashSet<(ColumnNeed, TermValues, Range)> _checked = [];

    private IEnumerable<string> Names =>
        market.OwnColumns.Concat(market.Source?.Factors.Keys.Concat(market.Source.Columns.Keys) ?? []).Append(AssetColumn).Distinct();

    /// <summary>Throws for a column that is absent or unfit.</summary>
    /// <param name="settings">A configuration.</param>
    /// <param name="dates">Those of its own decisions, and of the signals that they use, on which a column's cells matter.</param>
    /// <param name="placeOf">Where a setting was given, if that is known.</param>
    public void Add(StrategySettings settings, (Range Decisions, Range Signals) dates, Func<string, string?>? placeOf = null)
    {
        var fills = Fills.Alone(settings);
        foreach (var need in TermCatalog.ColumnsOf(settings).Where(need => _checked.Add((need, fills.Terms, DatesOf(need)))))
        {
            try
            {
                Add(need, fills, DatesOf(need));
            }
            catch (InputException problem) when (placeOf?.Invoke(need.Setting) is { } place)
            {
                throw problem.At(place);
            }
        }

        Range DatesOf(ColumnNeed need) => need.IsSignal ? dates.Signals : dates.Decisions;
    }

    /// <summary>Keeps what attribution by factor needs.</summary>
    public ColumnBinder WithGivenExposures()
    {
        GivenExposures.ToKeep(market).ToList().ForEach(kept => _bound[kept.Name] = kept.Column);
        return this;
    }

    public Market Bound() => market with
    {
        Source = null,
        Sections = _bound.Count == 0 ? market.Sections : [.. market.Sections.Select((section, date) =>
            section.With(_bound.ToDictionary(column => column.Key, column => column.Value.ByDate[date])))],
    };

    private void Add(ColumnNeed need, StrategySettings fills, Range dates)
    {
        var (name, label) = Split(need);
        if (need.MayBeAbsent && !market.OwnColumns.Contains(name))
        {
            return;
        }

        var found = Find(name) ?? throw new InputException(
            $"{need.Setting} names {Text.Quote(name)}, and the data has no such column or factor. {Text.Suggest(name, [.. Names])}");
        if (need.Use == ColumnUse.Mention)
        {
            return;
        }

        if (need.Setting == Signals.Main.Name && IsOnlyAFactor(found))
        {
            findings.NoticeOnce(
                $"alpha is the risk factor {Text.Quote(found)}, whose exposures are then taken for expected returns. "
                + "They are usually far too large. The data set's own signal is the column 'alpha', and 'prepare --signal' adds others.");
        }

        var column = Read(found);
        if (!market.OwnColumns.Contains(name) && _bound.TryAdd(name, column))
        {
            column.Notices.ToList().ForEach(findings.NoticeOnce);
        }

        var check = new ColumnCheck(market, need, name, column, fills);
        check.Kind(label);
        foreach (var date in Enumerable.Range(0, market.Sections.Length).Take(dates))
        {
            check.Cells(date, findings);
        }
    }

    // A column's exact name comes first, so that a loose match never hides a label.
    private (string Column, string? Label) Split(ColumnNeed need) => !need.MayNameGroups || Names.Contains(need.Name) ? (need.Name, null)
        : DatedColumns.Splits(need.Name).Where(split => Find(split.Column) is not null).ToList() is [var known, ..] ? known
        : Find(need.Name) is not null ? (need.Name, null)
        : DatedColumns.Splits(need.Name).FirstOrDefault((need.Name, ""));

    // A sign at the end is part of a name, as in rating_A+.
    private string? Find(string name) => Names.Contains(name) ? name
        : Names.Where(each => Text.Normalise(each) == Text.Normalise(name)).ToList() is [var only] && SignOf(only) == SignOf(name) ? only
        : null;

    private static string SignOf(string name) => name[name.TrimEnd('+', '-').Length..];

    private bool IsOnlyAFactor(string name) => market.Source?.Factors.ContainsKey(name) == true && !market.OwnColumns.Contains(name);

    private SourceColumn Read(string name)
    {
        var (factor, given) = (market.Source?.Factors.GetValueOrDefault(name), market.Source?.Columns.GetValueOrDefault(name));
        var isOwn = market.OwnColumns.Contains(name);
        if (factor is not null && (isOwn || given is not null))
        {
            findings.NoticeOnce($"{Text.Quote(name)} is both a factor and a column of the universe. The {(isOwn ? "column" : "factor")} is used.");
        }

        if (isOwn)
        {
            var own = new SourceColumn(Array.ConvertAll(market.Sections, section => section.Column(name)!));
            return given is null ? own : own with { Labels = given.Value.Labels };
        }

        return (factor ?? given)?.Value ?? new SourceColumn(Array.ConvertAll(market.Sections, IdsOf)) { Labels = market.AssetIds };

        Column IdsOf(CrossSection section) => new(null, Grouping.Of(Array.ConvertAll(section.Assets, asset => market.AssetIds[asset])));
    }
}
