using System.Text.RegularExpressions;

namespace Portfolio.Core.Files.Tables;

/// <summary>Tells the currency of each number in a column: by its sign, its column's name or unit, or a column of currencies.</summary>
internal sealed partial class MoneyColumn
{
    /// <summary>Loose, since nothing in it is an error.</summary>
    public static readonly ColumnSpec Currency = new(
        "currency", CellKind.Loose, "ccy", "crncy", "curcdd", "curcdm", "curcd", "curr", "cur")
    {
        Pattern = OfCurrencies(),
        IsOptional = true,
        MayBeEmpty = true,
    };

    private static readonly string[] Keys = [.. Currency.Names.Select(Text.Normalise)];

    private readonly NumberColumn _numbers;
    private readonly string? _stated;
    private readonly TextColumn? _labels;
    private readonly string?[] _codes;

    private MoneyColumn(Table table, int position, string? named, LooseColumn? currencies)
    {
        _numbers = table.NumberColumnAt(position)!;
        _stated = _numbers.Unit?.Currency ?? named;
        _labels = currencies is null ? null : new Findings().Attempt(() => currencies.Read(table, table.Mark).Labels);
        _codes = [.. _labels?.Values.Select(CodeOf) ?? []];
        ColumnName = _labels is null ? null : currencies!.Name;
    }

    /// <summary>The column of currencies, if the table has one.</summary>
    public string? ColumnName { get; }

    /// <summary>In a table whose rows are assets'.</summary>
    public static MoneyColumn Of(Table table, int position)
    {
        var named = table.Header.Specs[position]!.Money == Money.None ? null : Unit.Ending(table.Header.Cells[position])?.Currency;
        var currencies = table.Loose.FirstOrDefault(each => Keys.Contains(Text.Normalise(each.Name)))
            ?? table.Loose.FirstOrDefault(each => OfCurrencies().IsMatch(each.Name));
        return new(table, position, named, currencies);
    }

    /// <summary>In a wide table, where its name is an asset's and no column has currencies.</summary>
    public static MoneyColumn OfOneAsset(Table table, int position) => new(table, position, named: null, currencies: null);

    /// <summary>Completes a refusal of amounts in several currencies.</summary>
    public static string Advice(string? columnName) => "Convert them to one currency, or name a column that has them so."
        + (columnName is null ? "" : $" If they already are in one, add {Rename.Flag(columnName, "listing")}.");

    /// <summary>Of the rows that have a number.</summary>
    public IEnumerable<string> CurrenciesIn(IEnumerable<int> rows) =>
        (_stated ?? ColumnName) is null && !_numbers.HasSigns
            ? []
            : rows.Where(row => !double.IsNaN(_numbers.Values[row])).Select(CurrencyAt).OfType<string>().Distinct();

    // Not that of the whole account, or of a payment.
    [GeneratedRegex("^(?!.*(base|account|report|rate|fx|divid|result)).*(currency|ccy)", RegexOptions.IgnoreCase)]
    private static partial Regex OfCurrencies();

    private static string? CodeOf(string label) => NumberText.IsBlank(label) || label is "nan" or "NaN"
        ? null
        : Currencies.Named(label) ?? label.ToUpperInvariant();

    private string? CurrencyAt(int row)
    {
        var listed = _labels?.Codes[row] is >= 0 and var code ? _codes[code] : null;
        var named = _stated ?? listed;
        var currency = _numbers.SignAt(row) ?? named;
        if (currency != Currencies.Dollar)
        {
            return currency;
        }

        // The code of every dollar ends in D.
        return named is [_, _, 'D'] ? named : "USD";
    }
}
