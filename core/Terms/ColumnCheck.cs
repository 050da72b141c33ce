using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Refuses a column that is unfit for what a setting uses it for.</summary>
/// <param name="market">The data.</param>
/// <param name="need">The use.</param>
/// <param name="name">The column, without any label.</param>
/// <param name="column">Its cells.</param>
/// <param name="fills">The configuration's values for empty cells.</param>
internal sealed class ColumnCheck(Market market, ColumnNeed need, string name, SourceColumn column, StrategySettings fills)
{
    private readonly SettingValue _fill = Fills.For(name, fills);

    private Lazy<string?> DoubtOfRates => field ??= new(() => RiskFreeRate.Doubt(
        [.. column.ByDate.Select((cells, date) => cells.Numbers!.Take(market.Sections[date].Count).FirstOrDefault(double.IsFinite))]));

    private bool IsText => column.ByDate[0].Groups is not null;

    private IEnumerable<string> Labels =>
        column.Labels.Append(_fill.Word ?? Text.Of(_fill.Number)).Where(label => label.Length > 0).Distinct().Order(StringComparer.Ordinal);

    /// <param name="label">The one group that the setting names, if it names one.</param>
    public void Kind(string? label)
    {
        var unfit = !IsText || need.MayNameGroups ? null
            : Labels.FirstOrDefault(each => need.Use != ColumnUse.Flags || DatedColumns.IsSet(each) is null);
        if (unfit is not null)
        {
            var wanted = need.Use == ColumnUse.Flags ? "flags, such as 1 and 0 or yes and no" : "numbers";
            throw Problem($"needs {wanted}, and the column {Text.Quote(name)} has text, such as {Text.Quote(unfit)}.");
        }

        if (!IsText && _fill.Word is { } word)
        {
            throw Problem($"uses the column {Text.Quote(name)}, which has numbers, and fill.{name} is {Text.Quote(word)}.");
        }

        if (label is not null && !HasLabel(label))
        {
            var advice = IsText ? Text.Suggest(label, [.. Labels]) : "It is a column of numbers, and none has that value.";
            throw Problem($"names the group {Text.Quote(label)}, and the column {Text.Quote(name)} has none. {advice}");
        }

        if (label is null && need.Use == ColumnUse.Groups && !IsText)
        {
            throw Problem(
                $"needs groups, and the column {Text.Quote(name)} has numbers. "
                + $"To count the assets with one code, write {need.Setting}.CODE.");
        }

        if (label is null && need.MayNameGroups && column.ByDate.Any(cells => cells.Groups?.Names.Length > InputLimits.Groups))
        {
            throw Problem($"is about more than {InputLimits.Groups} groups on a date, which is the limit.");
        }
    }

    public void Cells(int date, Findings findings)
    {
        var (section, cells) = (market.Sections[date], column.ByDate[date]);
        if (!need.MayBeEmpty && _fill == SettingValue.Off && cells.FirstEmpty() is >= 0 and var empty)
        {
            throw Problem($"uses the column {Text.Quote(name)}, which is empty for {Place(empty)}. Give such cells a value with fill.{name}.");
        }

        var sum = 0.0;
        for (var asset = 0; need.Range is not null && asset < section.Count; asset++)
        {
            var value = double.IsNaN(cells.Numbers![asset]) ? _fill.Number : cells.Numbers[asset];
            sum += value ?? 0;
            if (value is { } number && !need.Range.Contains(number))
            {
                throw Problem(
                    $"uses the column {Text.Quote(name)}, which is {Text.Of(number)} for {Place(asset)}. "
                    + $"It must be {need.Range.Describe()}."
                    + (need.Use == ColumnUse.Rate ? " If its rates are percents, divide them by 100." : ""));
            }
        }

        if (need.Use == ColumnUse.Weights && !BenchmarkSum.IsExact(sum) && (sum > 0 || !market.OwnColumns.Contains(name)))
        {
            var fact = $"uses the column {Text.Quote(name)}, whose weights of {Text.Of(section.Date)} sum to {sum:G7}";
            findings.Notice(
                BenchmarkSum.IsUsable(sum) ? $"{need.Setting} {fact}, so {BenchmarkSum.Remedy(sum)}." : throw Problem($"{fact}. {BenchmarkSum.Rule}"),
                "benchmark scaled");
        }

        if (need.Use is ColumnUse.Rate or ColumnUse.Flow)
        {
            CheckOneValue(section, cells.Numbers![..section.Count], findings);
        }

        string Place(int asset) => $"{Text.Quote(market.AssetIds[section.Assets[asset]])} on {Text.Of(section.Date)}";
    }

    private void CheckOneValue(CrossSection section, double[] cells, Findings findings)
    {
        var values = cells.Select(cell => double.IsNaN(cell) ? _fill.Number : cell).OfType<double>().Distinct().ToList();
        if (values.Count > 1 || (values.Count == 0 && need.Use == ColumnUse.Rate))
        {
            var found = values.Count == 0 ? "no value" : $"both {Text.Of(values[0])} and {Text.Of(values[1])}";
            throw Problem(
                $"uses the column {Text.Quote(name)}, which has {found} on {Text.Of(section.Date)}. It must have one for each date.");
        }

        if (need.Use == ColumnUse.Rate && DoubtOfRates.Value is { } doubt)
        {
            findings.NoticeOnce($"{need.Setting} uses the column {Text.Quote(name)}, which {doubt}.");
        }
    }

    // Codes such as an industry's look like numbers.
    private bool HasLabel(string label) => IsText ? Labels.Contains(label)
        : NumberText.Read(label, DecimalMark.Point) is { } code && column.ByDate.Any(cells => cells.Numbers!.Contains(code));

    private InputException Problem(string fact) => new($"{need.Setting} {fact}");
}
