using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation;

namespace Portfolio.Tests.Support;

/// <summary>Made-up daily prices for a test to spoil, write in some layout, and prepare.</summary>
internal sealed class PriceBook : IDisposable
{
    /// <summary>Some are also the names of fields.</summary>
    public static readonly string[] Assets = ["AAA", "BRK.B", "LOW", "ODD", "OPEN", "SPX"];

    public PriceBook(IEnumerable<DateOnly>? days = null, IEnumerable<string>? assets = null)
    {
        Days = [.. days ?? Weekdays(240)];
        foreach (var asset in assets ?? Assets)
        {
            var price = 50.0;
            Prices[asset] = new(
                Days.ToDictionary(day => day, day => Math.Round(price *= Math.Exp(0.01 * (Draw("market", day) + Draw(asset, day))), 6)));
        }
    }

    public DateOnly[] Days { get; }

    public OrderedDictionary<string, SortedDictionary<DateOnly, double>> Prices { get; } = [];

    public Scratch Scratch { get; } = new();

    /// <summary>Of the latest preparation.</summary>
    public Findings Findings { get; private set; } = new();

    public static IEnumerable<DateOnly> Weekdays(int count) => Enumerable.Range(0, 2 * count).Select(new DateOnly(2021, 1, 4).AddDays)
        .Where(day => day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday)).Take(count);

    public static double Draw(string name, DateOnly day) =>
        new SeededRandom(1, RandomPurpose.GeneratedMarket, day.DayNumber, SeededRandom.KeyOf(name)).NextNormal();

    public static string Csv(IEnumerable<IEnumerable<string>> rows) =>
        string.Concat(rows.Select(row => string.Join(',', row.Select(cell => cell.Contains(',') ? $"\"{cell}\"" : cell)) + "\n"));

    /// <summary>What a holder of the asset makes over all the periods that it is in the universe.</summary>
    public static double Growth(Market market, string asset) => market.Returns
        .Select((earned, period) =>
            market.Sections[period].PositionOf(market.IndexOf(asset)) is >= 0 and var at && !double.IsNaN(earned[at]) ? 1 + earned[at] : 1)
        .Aggregate((product, growth) => product * growth);

    public void Dispose() => Scratch.Dispose();

    public string Day(int number) => Text.Of(Days[number]);

    public string Price(string asset, DateOnly day, string none = "") =>
        Prices[asset].TryGetValue(day, out var price) ? Text.Of(price) : none;

    /// <summary>Since the asset's last price; null on its first date and where it has none.</summary>
    public double? Return(string asset, DateOnly day) =>
        Prices[asset].TryGetValue(day, out var price) && Prices[asset].LastOrDefault(each => each.Key < day).Value is > 0 and var before
            ? (price / before) - 1
            : null;

    /// <summary>Changes the prices of ODD between two numbered days. Null removes one.</summary>
    public void Spoil(Range days, Func<double, double?> change)
    {
        foreach (var day in Days[days].Where(Prices["ODD"].ContainsKey))
        {
            if (change(Prices["ODD"][day]) is { } price)
            {
                Prices["ODD"][day] = price;
            }
            else
            {
                Prices["ODD"].Remove(day);
            }
        }
    }

    public string Write(string name, IEnumerable<IEnumerable<string>> rows) => Scratch.Write(name, Csv(rows));

    public string Wide(string name = "clean.csv", Func<string, DateOnly, string>? cell = null)
    {
        var days = Prices.Values.SelectMany(series => series.Keys).Distinct().Order();
        return Write(
            name, [["date", .. Prices.Keys],
            .. days.Select(day => Prices.Keys.Select(asset => cell?.Invoke(asset, day) ?? Price(asset, day)).Prepend(Text.Of(day)))]);
    }

    /// <summary>Every 20 weekdays from day 60.</summary>
    public Recipe Recipe(string? prices = null) => new() { Prices = prices ?? Wide(), Start = Days[60], Factors = 2, Window = 60 };

    public Market Prepare(Recipe? recipe = null, ReadingOptions? options = null) =>
        Preparer.Prepare(recipe ?? Recipe(), options ?? ReadingOptions.Default, Findings = new Findings());

    public string Refusal(Recipe recipe) => Assert.Throws<InputException>(() => Prepare(recipe)).Message;

    public void AssertNamed(params string[] parts) =>
        Assert.True(Findings.Notices.Any(notice => parts.All(notice.Contains)),
            $"None has {string.Join(", ", parts)}:\n{string.Join('\n', Findings.Notices)}");
}
