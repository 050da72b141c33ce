using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Preparation;

/// <summary>The further columns of a prepared universe: those of the table of assets, and dated panels as they were known on each date.</summary>
internal sealed class CarriedColumns(Market market, Sources sources, Schedule schedule, Findings findings)
{
    /// <summary>How long the values of a panel's first date last, when nothing yet shows how often it is renewed.</summary>
    private const int FirstLifeDays = 400;

    /// <summary>Whether a column of this name would be taken for one of the universe's own.</summary>
    public static bool IsReserved(string name) => Schemas.Universe.Columns.Any(spec => Text.Normalise(spec.Name) == Text.Normalise(name));

    public MarketSource ToSource()
    {
        var columns = new OrderedDictionary<string, Lazy<SourceColumn>>();
        var panels = sources.Columns.Select(column => Text.Normalise(column.Name)).ToHashSet();
        foreach (var (name, column) in sources.Facts is { } facts ? FurtherColumnsOf(facts) : [])
        {
            var clash = IsReserved(name) ? "the universe has its own" : panels.Contains(Text.Normalise(name)) ? "--column gives it too" : null;
            if ((clash ?? FaultIn(column)) is { } reason)
            {
                findings.Notice($"{sources.Facts!.Table.Path}: the column {Text.Quote(name)} is left out: {reason.TrimEnd('.')}.");
            }
            else
            {
                columns[name] = column;
                // Firms' names are alike by chance.
                column.Value.Notices.Where(_ => column.Value.Labels.Count <= sources.Facts!.RowOf.Count / 2)
                    .ToList().ForEach(findings.NoticeOnce);
            }
        }

        if (columns.Count > 0)
        {
            findings.Notice($"{sources.Facts!.Table.Path}: {Text.Sample([.. columns.Keys.Select(name => Text.Quote(name))])} will be the same on every date. "
                + "A setting that uses one looks ahead, unless it was known from the start. Give one that changes with --column.");
        }

        foreach (var (name, panel) in sources.Columns)
        {
            columns[name] = new(AsKnown(name, panel));
        }

        if (market.Sections[0].Halts is not null)
        {
            columns[CrossSection.HaltColumn] = new(
                new SourceColumn(Array.ConvertAll(market.Sections, section => new Column(section.Halts))));
        }

        if (schedule.TradeLag > 0)
        {
            columns[TradeDelays.Column] = new(new SourceColumn(Array.ConvertAll(market.Sections, DaysToTrade)));
        }

        return new MarketSource(market.Dates, columns, []);
    }

    private static string? FaultIn(Lazy<SourceColumn> column)
    {
        var problems = new Findings();
        return problems.Attempt(() => column.Value) is null ? problems.Errors[0] : null;
    }

    private OrderedDictionary<string, Lazy<SourceColumn>> FurtherColumnsOf(AssetFacts facts) => new FurtherColumns(facts.Table, () =>
        Array.ConvertAll(market.Sections, section => Array.ConvertAll(section.Assets, asset => facts.RowOf.GetValueOrDefault(market.AssetIds[asset], -1)))).Loose();

    private Column DaysToTrade(CrossSection section) =>
        new([.. Enumerable.Repeat<double>(schedule.TradedOn(section.Date).DayNumber - section.Date.DayNumber, section.Width)]);

    private SourceColumn AsKnown(string name, Panel panel)
    {
        var column = new SourceColumn(Array.ConvertAll(market.Sections, section =>
        {
            var (date, values) = (schedule.KnownOn(section.Date), new double[section.Width]);
            var oldest = date.AddDays(-schedule.LifeOf(panel, date, FirstLifeDays));
            for (var asset = 0; asset < section.Count; asset++)
            {
                var series = panel.ByAsset.GetValueOrDefault(market.AssetIds[section.Assets[asset]]);
                values[asset] = series?.IndexAsOf(date) is >= 0 and { } at && (series.Dates[at] >= oldest || IsFlag(series, at))
                    ? series.Values[at]
                    : double.NaN;
            }

            return new Column(values);
        }));
        if (Array.FindIndex(column.ByDate, cells => cells.FirstEmpty() >= 0) is >= 0 and var first)
        {
            var empty = Text.Count(column.ByDate.Sum(cells => cells.Numbers!.Count(double.IsNaN)), "cell");
            findings.Notice($"{panel.Path}: with no recent value, {empty} of {name} will be empty, the first on {Text.Of(market.Sections[first].Date)}. See fill.{name}.");
        }

        return column;
    }

    // A lock must not lapse because nobody has repeated it.
    private static bool IsFlag(Series series, int latest) => !series.Values.AsSpan(..(latest + 1)).ContainsAnyExcept(0.0, 1.0);
}
