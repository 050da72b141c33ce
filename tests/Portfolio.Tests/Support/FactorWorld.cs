using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;

namespace Portfolio.Tests.Support;

/// <summary>Daily prices from known factors: a market, four sectors, and a team's own value score.</summary>
internal sealed class FactorWorld : IDisposable
{
    public const double MarketRisk = 0.16;
    public const double SectorRisk = 0.1;
    public const double ValueRisk = 0.06;

    public FactorWorld(int assets = 80, int days = 420)
    {
        Book = new PriceBook(PriceBook.Weekdays(days), Enumerable.Range(0, assets).Select(IdOf));
        var (market, value) = (Draws("the market"), Draws("value"));
        var sectors = Enumerable.Range(0, 4).Select(sector => Draws($"sector {sector}")).ToArray();
        for (var asset = 0; asset < assets; asset++)
        {
            var (price, own) = (50.0, Draws(IdOf(asset)));
            foreach (var (t, day) in Book.Days.Index())
            {
                var common = (MarketRisk * market[t]) + (SectorRisk * sectors[asset % 4][t]) + (ValueRisk * Value(asset) * value[t]);
                Book.Prices[IdOf(asset)][day] = price *= 1 + ((common + (SpecificRisk(asset) * own[t])) / Math.Sqrt(252));
            }

            Sectors[IdOf(asset)] = $"S{asset % 4}";
        }

        double[] Draws(string name) => Array.ConvertAll(Book.Days, day => PriceBook.Draw(name, day));
    }

    public PriceBook Book { get; }

    public Dictionary<string, string> Sectors { get; } = [];

    public static string IdOf(int asset) => $"T{asset:000}";

    /// <summary>Evenly spread, with a standard deviation near 1.</summary>
    public static double Value(int asset) => ((asset * 7 % 19) - 9) / 5.477;

    public static double SpecificRisk(int asset) => 0.2 + (0.01 * (asset % 11));

    /// <summary>A factor's exposures on a date, as they are written.</summary>
    public static double[] Exposures(Market market, int date, string factor) =>
        market.Source!.Estimated!.ByDate![date].Exposures[NumberOf(market, factor)][..market.Sections[date].Count].ToArray();

    public static double Covariance(Market market, int date, string factor, string other) =>
        market.Source!.Estimated!.ByDate![date].Covariance[NumberOf(market, factor), NumberOf(market, other)];

    public void Dispose() => Book.Dispose();

    /// <summary>With a series of caps, and further columns in the table of assets.</summary>
    public Recipe Recipe(params (string Name, Func<int, string> Cell)[] columns)
    {
        var ids = Book.Prices.Keys.ToList();
        var facts = ids.Select((id, asset) =>
            columns.Select(column => column.Cell(asset)).Prepend(Text.Of(Value(asset))).Concat([id, Sectors[id]]));
        var caps = ids.Select((_, asset) => $"{1 + (asset % 13)}e9");
        return new Recipe
        {
            Prices = Book.Wide(),
            Assets = Book.Write("assets.csv", [["cheapness", .. columns.Select(column => column.Name), "asset", "sector"], .. facts]),
            Caps = Book.Write("caps.csv", [["date", .. ids], [Book.Day(0), .. caps], [Book.Day(1), .. caps]]),
            Start = Book.Days[300],
            Risk = RiskEstimator.Fundamental,
            TeamFactors = ["cheapness"],
        };
    }

    private static int NumberOf(Market market, string factor) => market.Source!.Estimated!.Names.ToList().IndexOf(factor);
}
