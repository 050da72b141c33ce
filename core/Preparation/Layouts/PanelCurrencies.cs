using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>The currencies of a panel's assets, where its files show them.</summary>
internal sealed class PanelCurrencies
{
    private readonly SortedDictionary<string, SortedSet<string>> _ofAsset = new(StringComparer.Ordinal);
    private string? _columnName;

    /// <param name="asset">Whose values they are.</param>
    /// <param name="column">Its column.</param>
    /// <param name="rows">Its rows there.</param>
    public void Add(string asset, MoneyColumn column, IEnumerable<int> rows)
    {
        _columnName ??= column.ColumnName;
        Add(asset, column.CurrenciesIn(rows));
    }

    public void Merge(PanelCurrencies other)
    {
        _columnName ??= other._columnName;
        foreach (var (asset, currencies) in other._ofAsset)
        {
            Add(asset, currencies);
        }
    }

    public void Check(string path, Quantity quantity, Findings findings)
    {
        if (Mixture() is not { } mixture)
        {
            return;
        }

        var advice = MoneyColumn.Advice(_columnName);
        var (asset, own) = _ofAsset.FirstOrDefault(each => each.Value.Count > 1);
        if (ReferenceEquals(quantity, Quantity.Caps) || ReferenceEquals(quantity, Quantity.Weights))
        {
            findings.Error($"{path}: its amounts are in {mixture}, and cannot be added up. {advice}");
        }
        else if (ReferenceEquals(quantity, Quantity.Prices) && asset is not null)
        {
            findings.Error(
                $"{path}: {Text.Quote(asset)} has prices in the currencies {Text.List([.. own])}, which give no return. {advice}");
        }
        else if (quantity.GivesReturns)
        {
            findings.Notice(
                $"{path}: it is in {mixture}. Each return is then local, and leaves out exchange rates and their risk. {advice}");
        }
        else if (quantity.IsNamedByUser)
        {
            findings.Notice($"{path}: it has {mixture}. If its values are amounts of money, they cannot be compared. {advice}");
        }
    }

    /// <summary>Such as "JPY for 'A' and USD for 'B'"; null with one currency or none.</summary>
    private string? Mixture()
    {
        var examples = _ofAsset.SelectMany(asset => asset.Value.Select(currency => (Asset: asset.Key, Currency: currency)))
            .DistinctBy(each => each.Currency).Select(each => $"{each.Currency} for {Text.Quote(each.Asset)}").ToList();
        return examples.Count > 1 ? $"several currencies, such as {Text.List([.. examples.Take(3)])}" : null;
    }

    private void Add(string asset, IEnumerable<string> currencies)
    {
        foreach (var currency in currencies)
        {
            _ofAsset.TryAdd(asset, new(StringComparer.Ordinal));
            _ofAsset[asset].Add(currency);
        }
    }
}
