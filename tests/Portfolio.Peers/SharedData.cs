using System.Globalization;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Settings;

namespace Portfolio.Peers;

/// <summary>One of the reference rebalances.</summary>
internal sealed record ReferenceCase(string Name, string Regime, RebalanceProblem Problem, double BestKnown, double Published);

/// <summary>The reference data, which is other people's and lies outside the repository: in PORTFOLIO_SHARED, or beside the checkout.</summary>
internal static class SharedData
{
    public const string Absent = "The reference data is not in ../shared or PORTFOLIO_SHARED.";

    private static readonly Lazy<Market> LazySp500 = new(() => Read(PathOf("data/sp500-periods")));

    public static string Checkout { get; } = FindCheckout();

    public static bool IsPresent => Directory.Exists(PathOf("data/cases"));

    public static Market Sp500 => LazySp500.Value;

    public static string PathOf(string relative) =>
        Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable("PORTFOLIO_SHARED") ?? Path.Combine(Checkout, "..", "shared"), relative));

    public static Market Read(string folder)
    {
        var findings = new Findings();
        var market = DataSetReader.Read(folder, ReadingOptions.Default, findings);
        findings.ThrowIfErrors();
        return market!;
    }

    /// <param name="market">The S&amp;P 500 data set, in either form of risk.</param>
    public static List<ReferenceCase> Cases(Market market)
    {
        var lines = File.ReadLines(PathOf("data/cases/cases.csv")).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary()).Select(row => new ReferenceCase(
            row["case"],
            row["regime"],
            new RebalanceProblem(
                market.Sections.Single(section => section.Date == DateOnly.Parse(row["date"], CultureInfo.InvariantCulture)),
                new StrategySettings().Apply(row.Where(cell => SettingCatalog.TryFind(cell.Key) is not null)),
                row["holdings"] == "" ? Holdings.Cash : Holdings.Of(market, HoldingsFile.Read(PathOf($"data/cases/{row["holdings"]}"), ReadingOptions.Default, new Findings()))),
            double.Parse(row["best_known"], CultureInfo.InvariantCulture),
            double.Parse(row["published_1000"], CultureInfo.InvariantCulture)))];
    }

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Portfolio.Orleans.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? Environment.CurrentDirectory;
    }
}
