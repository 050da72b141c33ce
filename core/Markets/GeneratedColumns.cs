using Portfolio.Core.Numerics;

namespace Portfolio.Core.Markets;

/// <summary>A generated market's second signal, volumes and spreads. They have random streams of their own, and change no other column.</summary>
/// <param name="market">The market.</param>
/// <param name="recipe">What it was made from.</param>
/// <param name="surprises">For each period, the standardised part of each specific return that alpha does not foretell.</param>
internal sealed class GeneratedColumns(Market market, MarketRecipe recipe, List<double[]> surprises)
{
    private const double Persistence = 0.95;

    /// <summary>What the average stock trades in a day.</summary>
    private const double MeanVolume = 1e8;

    public MarketSource ToSource()
    {
        var volumes = new Lazy<SourceColumn>(() => Make(Volume));
        var columns = new OrderedDictionary<string, Lazy<SourceColumn>>
        {
            ["value"] = new(Value),
            ["volume"] = volumes,
            ["spread"] = new(() => Make((date, asset) => Math.Round(0.0002 + (3 / Math.Sqrt(volumes.Value.ByDate[date].Numbers![asset])), 6))),
        };
        var factors = MarketGenerator.FactorNames.Select((name, factor) =>
            KeyValuePair.Create(name, new Lazy<SourceColumn>(() => Make((date, asset) => market.Sections[date].Risk.Split.Factors[factor, asset]))));
        return new MarketSource(market.Dates, columns, new(factors));
    }

    // As skilful as alpha and of its size, but independent of it and slower to change.
    private SourceColumn Value()
    {
        var slow = Array.ConvertAll(market.AssetIds, id => Draw(RandomPurpose.GeneratedValue, date: -1, id));
        var size = (recipe.Skill > 0 ? recipe.Skill : MarketRecipe.UsualSkill) / Math.Sqrt(MarketGenerator.PeriodsPerYear);
        return Make((date, asset) =>
        {
            var (section, firm) = (market.Sections[date], market.Sections[date].Assets[asset]);
            var step = Draw(RandomPurpose.GeneratedValue, date, market.AssetIds[firm]);
            slow[firm] = (Persistence * slow[firm]) + (Math.Sqrt(1 - (Persistence * Persistence)) * step);
            var foretold = date < surprises.Count ? recipe.Skill * surprises[date][asset] : 0;
            var score = foretold + (Math.Sqrt(1 - (recipe.Skill * recipe.Skill)) * slow[firm]);
            return Math.Round(size * score * Math.Sqrt(section.Risk.Split.Diagonal[asset]), 7) + 0.0;
        });
    }

    private double Volume(int date, int asset)
    {
        var (section, id) = (market.Sections[date], market.AssetIds[market.Sections[date].Assets[asset]]);
        var activity = (0.4 * Draw(RandomPurpose.GeneratedVolume, date: -1, id)) + (0.1 * Draw(RandomPurpose.GeneratedVolume, date, id));
        return Math.Round(MeanVolume * section.Count * section.Benchmark[asset] * PortableMath.Exp(activity));
    }

    private double Draw(RandomPurpose purpose, int date, string id) => new SeededRandom(recipe.Seed, purpose, date, SeededRandom.KeyOf(id)).NextNormal();

    // In order of date.
    private SourceColumn Make(Func<int, int, double> cell) => new([.. market.Sections.Select((section, date) =>
        new Column([.. Enumerable.Range(0, section.Width).Select(asset => asset < section.Count ? cell(date, asset) : 0)]))]);
}
