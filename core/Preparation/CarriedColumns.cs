using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Preparation;

/// <summary>The further columns of a prepared universe: those of the table of assets, dated panels and signals.</summary>
internal sealed class CarriedColumns(Market market, Recipe recipe, Sources sources, Schedule schedule, Findings findings)
{
    /// <summary>Whether a column of this name would be taken for one of the universe's own.</summary>
    public static bool IsReserved(string name) => Schemas.Universe.Columns.Any(spec => Text.Normalise(spec.Name) == Text.Normalise(name));

    public MarketSource ToSource(PreparedDate[] dates, IReadOnlyList<string> factors)
    {
        var columns = new OrderedDictionary<string, Lazy<SourceColumn>>();
        foreach (var (name, column) in sources.Facts is { } facts ? FurtherColumnsOf(facts) : [])
        {
            if ((ClashOf(name, factors) ?? FaultIn(column)) is { } reason)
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

        foreach (var (number, name) in recipe.AddedColumns.Index())
        {
            columns[name] = new(new SourceColumn(Array.ConvertAll(dates, date => date.Added[number])));
        }

        foreach (var (name, panel) in sources.Columns)
        {
            NoteEmptyCells(name, panel, columns[name].Value);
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

        CorrelatedFactors[] correlated = [.. dates.Select(date => date.Correlated).OfType<CorrelatedFactors>()];
        return new MarketSource(market.Dates, columns, []) { Estimated = new(factors, correlated is [] ? null : correlated) };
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

    private void NoteEmptyCells(string name, Panel panel, SourceColumn column)
    {
        if (Array.FindIndex(column.ByDate, cells => cells.FirstEmpty() >= 0) is >= 0 and var first)
        {
            var empty = Text.Count(column.ByDate.Sum(cells => cells.Numbers!.Count(double.IsNaN)), "cell");
            findings.Notice(
                $"{panel.Path}: with no recent value, {empty} of {name} will be empty, "
                + $"the first on {Text.Of(market.Sections[first].Date)}. See fill.{name}.");
        }
    }

    private string? ClashOf(string name, IReadOnlyList<string> factors)
    {
        if (IsReserved(name))
        {
            return "the universe has its own";
        }

        if (recipe.AddedColumns.Any(IsIt))
        {
            return sources.Columns.Any(column => IsIt(column.Name)) ? "--column gives it too" : "a signal has that name";
        }

        return recipe.Risk == RiskEstimator.Fundamental && factors.Any(IsIt) ? "a factor has that name" : null;

        bool IsIt(string other) => Text.Normalise(other) == Text.Normalise(name);
    }
}
