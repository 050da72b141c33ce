using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Terms;

namespace Portfolio.Core;

/// <summary>A market in memory: each date's universe, alpha, benchmark and risk, and the returns between dates. Threads may share it.</summary>
public sealed class DataSet
{
    internal DataSet(Market market, IEnumerable<string> notices) =>
        (Market, Dates, Notices) = (market, market.Dates, [.. notices.Union(AbsentColumns.Notices(market.Columns))]);

    /// <summary>In order. A backtest rebalances on all but the last.</summary>
    public IReadOnlyList<DateOnly> Dates { get; }

    /// <summary>What was odd in the files, and what was done about it. Show them to someone.</summary>
    public IReadOnlyList<string> Notices { get; }

    internal Market Market { get; }

    private List<string> ColumnNames => [.. Market.OwnColumns.Union(Market.Source!.Columns.Keys).Union(Market.Source.Factors.Keys)];

    /// <summary>Reads a data set's folder, with the checks of <c>portfolio check</c>. Further columns are checked when a strategy names them.</summary>
    /// <exception cref="InputException">The files have errors.</exception>
    public static DataSet Load(string folder)
    {
        var findings = new Findings();
        var market = DataSetReader.Read(folder, ReadingOptions.Default, findings, new ColumnRequest(KeepsFurther: true));
        findings.ThrowIfErrors();
        QualityFile.Replay(market!.Source!.Warnings ?? [], findings);
        return !market.Columns.HasFlag(MarketColumns.NoAlpha) || market.Source!.Columns.Keys.Except(market.OwnColumns).Any()
            ? new DataSet(market, findings.Notices)
            : throw new InputException($"{folder}: the universe has no column 'alpha', and no other that could be a signal.");
    }

    /// <summary>The synthetic market that <c>portfolio generate</c> writes.</summary>
    /// <param name="assets">The size of the universe.</param>
    /// <param name="periods">Four-week periods.</param>
    /// <param name="seed">The same seed gives the same market.</param>
    /// <exception cref="InputException">A size is out of range.</exception>
    public static DataSet Generate(int assets = 500, int periods = 130, long seed = 1) => new(MarketGenerator.Generate(new MarketRecipe(assets, periods, seed)), []);

    /// <summary>The ids of a date's universe.</summary>
    /// <exception cref="InputException">There is no such date.</exception>
    public IReadOnlyList<string> AssetsOn(DateOnly date) => IdsOf(Market.Sections[NumberOf(date)]);

    /// <summary>What each asset earned over the period that ends on a date, which was known then. Empty on the first.</summary>
    /// <exception cref="InputException">There is no such date.</exception>
    public IReadOnlyDictionary<string, double> ReturnsTo(DateOnly date) => NumberOf(date) - 1 is >= 0 and var period
        ? ByAsset(Market.Sections[period], Market.Returns[period])
        : [];

    /// <summary>A column of numbers, or a factor's exposures, on a date. Assets with no value are left out.</summary>
    /// <exception cref="InputException">There is no such date, or no such column of numbers.</exception>
    public IReadOnlyDictionary<string, double> ValuesOn(DateOnly date, string column)
    {
        var (number, source) = (NumberOf(date), Market.Source!);
        var cells = Market.OwnColumns.Contains(column)
            ? Market.Sections[number].Column(column)
            : (source.Factors.GetValueOrDefault(column) ?? source.Columns.GetValueOrDefault(column))?.Value.ByDate[number];
        return cells?.Numbers is { } values
            ? ByAsset(Market.Sections[number], values)
            : throw new InputException($"The data set has no column of numbers {Text.Quote(column)}. {Text.Suggest(column, ColumnNames)}");
    }

    /// <summary>A copy with a further column of numbers, which settings can name as they do a file's.</summary>
    /// <param name="name">One that the data set does not have.</param>
    /// <param name="valuesOn">Asked once for each date, in order. An asset that it leaves out has an empty cell.</param>
    /// <exception cref="InputException">The name is taken, or a value is infinite.</exception>
    public DataSet WithColumn(string name, Func<DateOnly, IReadOnlyDictionary<string, double>> valuesOn) => With(name, section =>
    {
        var (values, numbers) = (valuesOn(section.Date), new double[section.Width]);
        foreach (var (position, asset) in IdsOf(section).Index())
        {
            numbers[position] = values.GetValueOrDefault(asset, double.NaN) + 0.0;
            if (double.IsInfinity(numbers[position]))
            {
                throw new InputException($"{name} is infinite for {Text.Quote(asset)} on {Text.Of(section.Date)}.");
            }
        }

        return new Column(numbers);
    });

    /// <summary>A copy with a further column of labels, such as countries.</summary>
    /// <param name="name">One that the data set does not have.</param>
    /// <param name="labelsOn">Asked once for each date, in order. An asset that it leaves out has an empty cell.</param>
    /// <exception cref="InputException">The name is taken.</exception>
    public DataSet WithLabels(string name, Func<DateOnly, IReadOnlyDictionary<string, string>> labelsOn) => With(name, section =>
    {
        var labels = labelsOn(section.Date);
        return new Column(null, Grouping.Of(Array.ConvertAll(IdsOf(section), asset => labels.GetValueOrDefault(asset, "").Trim())));
    });

    private DataSet With(string name, Func<CrossSection, Column> make)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        name = name.Trim();
        string[] reserved = ["date", "asset", CrossSection.HaltColumn, .. (Market with { Columns = MarketColumns.All }).OwnColumns];
        if (ColumnNames.Concat(reserved).Any(other => Text.Normalise(other) == Text.Normalise(name)))
        {
            throw new InputException($"The name {Text.Quote(name)} is taken. Give the column another, and name that in a setting.");
        }

        var (source, column) = (Market.Source!, new SourceColumn(Array.ConvertAll(Market.Sections, section => make(section))));
        return new(Market with { Source = source with { Columns = new(source.Columns) { [name] = new(column) } } }, Notices);
    }

    private int NumberOf(DateOnly date) => Array.BinarySearch(Market.Source!.Dates, date) is >= 0 and var number
        ? number
        : throw new InputException($"The data set has no date {Text.Of(date)}.");

    private string[] IdsOf(CrossSection section) => Array.ConvertAll(section.Assets, asset => Market.AssetIds[asset]);

    private Dictionary<string, double> ByAsset(CrossSection section, double[] values) =>
        IdsOf(section).Zip(values).Where(cell => !double.IsNaN(cell.Second)).ToDictionary();
}
