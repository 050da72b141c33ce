using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Peers;

/// <summary>The reference study files of mandates that equity managers run.</summary>
internal static class Funds
{
    private static readonly Lazy<Market> Stocks = new(() => SharedData.Enriched("--first", "27"));

    public static IEnumerable<string> Names =>
        Directory.GetFiles(SharedData.PathOf("data/funds"), "*.yaml").Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    public static StrategySettings SettingsOf(string name)
    {
        var draft = StudyFile.Read(SharedData.PathOf($"data/funds/{name}.yaml"), ReadingOptions.Default, new Findings());
        return new StrategySettings { PeriodsPerYear = 13 }.Apply(draft.Settings);
    }

    /// <summary>13 generated periods for those named for their 3,000 assets, and 26 of the S&amp;P 500 for the rest.</summary>
    public static Market MarketOf(string name)
    {
        var isBroad = name.EndsWith("3000", StringComparison.Ordinal);
        return (isBroad ? MarketGenerator.Generate(new MarketRecipe(3000, 13)) : Stocks.Value).For(SettingsOf(name));
    }
}
