using System.Diagnostics;
using System.Globalization;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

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

    /// <summary>The real prices with their sectors, caps and members, every four weeks.</summary>
    public static Recipe RecipeOfRealPrices(DateOnly start) => new()
    {
        Prices = PathOf("data/sp500-prices/prices.csv"),
        Assets = PathOf("data/sp500-prices/assets.csv"),
        Membership = PathOf("data/sp500-prices/membership.csv"),
        Start = start,
        Every = new(Days: 28, Months: 0),
    };

    public static string PathOf(string relative) =>
        Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable("PORTFOLIO_SHARED") ?? Path.Combine(Checkout, "..", "shared"), relative));

    /// <summary>The numbers in a file, up to any comment.</summary>
    public static double[] Figures(string relative) => Array.ConvertAll(
        File.ReadAllText(PathOf(relative)).Split("//")[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries),
        text => double.Parse(text, CultureInfo.InvariantCulture));

    public static Market Read(string folder, ColumnRequest? request = null)
    {
        var findings = new Findings();
        var market = DataSetReader.Read(folder, ReadingOptions.Default, findings, request);
        findings.ThrowIfErrors();
        return market!;
    }

    /// <summary>The S&amp;P 500 data set with the columns that mandates need, as the reference data's own tool writes it.</summary>
    /// <param name="options">The tool's, such as --share 0.22.</param>
    public static Market Enriched(params string[] options)
    {
        using var scratch = new Scratch();
        using var tool = Process.Start("python3", ["-B", PathOf("tools/enrich.py"), PathOf("data/sp500-periods"), scratch.Root, .. options]);
        tool.WaitForExit();
        return Read(scratch.Root, new ColumnRequest(KeepsFurther: true));
    }

    /// <summary>A market with the columns that a configuration names.</summary>
    public static Market For(this Market market, StrategySettings settings)
    {
        var columns = new ColumnBinder(market, new Findings());
        columns.Add(settings, (.., ..));
        return columns.Bound();
    }

    /// <param name="market">The data set that the cases are on, in either form of risk.</param>
    /// <param name="folder">Which cases.</param>
    public static List<ReferenceCase> Cases(Market market, string folder = "data/cases")
    {
        var lines = File.ReadLines(PathOf($"{folder}/cases.csv")).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary()).Select(row =>
        {
            var settings = new StrategySettings { PeriodsPerYear = 13 }
                .Apply(row.Where(cell => SettingCatalog.TryFind(cell.Key) is not null))
                .Set(row.GetValueOrDefault("settings", ""));
            var section = market.For(settings).Sections.Single(section => section.Date == DateOnly.Parse(row["date"], CultureInfo.InvariantCulture));
            var holdings = row["holdings"] == "" ? [] : HoldingsFile.Read(
                PathOf($"{folder}/{row["holdings"]}"), _ => true, [settings], ReadingOptions.Default, new Findings());
            return new ReferenceCase(
                row["case"],
                row["regime"],
                new RebalanceProblem(section, settings, Holdings.Of(market, holdings)),
                double.Parse(row["best_known"], CultureInfo.InvariantCulture),
                double.Parse(row.GetValueOrDefault("published_1000", "Infinity"), CultureInfo.InvariantCulture));
        })];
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
