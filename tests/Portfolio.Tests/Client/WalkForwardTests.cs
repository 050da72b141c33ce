using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>Walking forward, against studies that are cut at each year, and returns worked out from the exported tables.</summary>
public sealed class WalkForwardTests
{
    private const int Periods = 70;
    private const int Year = 13;

    public static TheoryData<string, bool> Cases =>
        new MatrixTheoryData<string, bool>(["net_excess_return", "net_information_ratio", "net_sharpe"], [false, true]);

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task EachYearFollowsTheWinnerOfTheStudyCutThere(string rankBy, bool hasFailures)
    {
        Suite.OnlyIfFull();
        using var bench = await Market();
        var settings = "alpha_noise: 0.7, drop_assets: 0.3, on_infeasible: fail, risk_free_rate: rate, "
            + "max_sector_active: off, max_size_active: off, max_beta_active: off";
        var signals = hasFailures
            ? "{alpha: early, max_weight: doomed}, {alpha: middle, max_weight: thinned}, {alpha: late}"
            : "{alpha: early}, {alpha: middle}, {alpha: late}";
        var study = $"data: limited\nrank_by: {rankBy}\nseeds: 4\nsweep: {{lambda: [0.3, 30], signal: [{signals}]}}";
        var whole = await bench.Try(settings, study);
        var leaders = new List<string>();
        for (var start = Year; start < Periods; start += Year)
        {
            leaders.Add($"{(await bench.Try($"{settings}, last_date: {Date(start)}", study)).Record["best_configuration"]}");
        }

        var walk = whole.Record["walk_forward"]!;
        Assert.Equal(leaders, walk["configurations"]!.AsArray().Select(number => $"{number}"));
        Assert.Equal(ExcessOfFollowing(leaders, whole, bench), (double)walk["net_excess_return"]!, 1e-12);

        Assert.True(leaders.Distinct().Count() > 1, "The case should have a switch.");
        var followed = whole["configurations"].FindAll(row => leaders.Contains(row["configuration"]));
        Assert.Equal(hasFailures, followed.Exists(row => row["failed_seeds"] == "4"));
        Assert.Equal(hasFailures, followed.Exists(row => row["failed_seeds"] is "1" or "2" or "3"));
    }

    [Fact]
    public async Task WhoeverFollowsAFundToItsRuinLosesAll()
    {
        using var bench = await Create(periods: 30, skill: "0.5");
        bench.Copy("ruined", (table, row) =>
        {
            // The benchmark survives by one stock that the portfolio may not hold.
            if (table == "universe")
            {
                row["cap"] = row["asset"] == "S0000001" ? "0" : "1";
            }
            else if (table == "returns" && NumberOf(row) == 26 && row["asset"] != "S0000001")
            {
                row["return"] = "-1";
            }

            return true;
        });
        bench.CopyWith("poor", "alpha", row => $"{-row.Number("alpha")}");
        var results = await bench.Try("", "sweep: {g: [{data: ruined, max_weight: cap}, {data: poor}]}");
        var walk = results.Record["walk_forward"]!;
        Assert.Equal([1, 2], walk["configurations"]!.AsArray().Select(number => (int)number!));
        Assert.Contains("failed in 1 year", File.ReadAllText(Path.Combine(results.Folder, "report.html")), StringComparison.Ordinal);
        var ruin = results["periods"].Single(row => row.Number("net_return") <= -1);
        var benchmark = results["periods"].TakeLast(30).Skip(Year).Select(row => NumberOf(row) == NumberOf(ruin) ? ruin : row);
        var benchmarkGrowth = Math.Exp(Year * benchmark.Average(row => Math.Log(1 + row.Number("benchmark_return"))));
        Assert.Equal(0 - benchmarkGrowth, (double)walk["net_excess_return"]!, 1e-12);
    }

    // Each signal is right for a time, and wrong otherwise.
    // Under 'doomed' nothing can be held from date 32. Under 'thinned' only 14 assets can from date 45, of which each seed drops some.
    private static async Task<StudyBench> Market()
    {
        var bench = await Create(Periods, skill: "0.3");
        bench.Copy("limited", (table, row) =>
        {
            if (table == "universe")
            {
                row["rate"] = $"{0.08 + (0.07 * Math.Sin(NumberOf(row))):F4}";
                foreach (var (signal, from, to) in new[] { ("early", 0, 26), ("middle", 8, Periods), ("late", 20, Periods) })
                {
                    row[signal] = $"{row.Number("alpha") * (NumberOf(row) >= from && NumberOf(row) < to ? 1 : -1)}";
                }

                row["doomed"] = NumberOf(row) >= 32 ? "0.001" : "1";
                row["thinned"] = NumberOf(row) >= 45 && string.CompareOrdinal(row["asset"], "S0000014") > 0 ? "0" : "1";
            }

            return true;
        });
        return bench;
    }

    private static double ExcessOfFollowing(List<string> leaders, Results results, StudyBench bench)
    {
        var scenarios = results["summary"].ToDictionary(row => (row["configuration"], row["seed"]), row => row["scenario"]);
        var periods = results["periods"].ToDictionary(row => (row["scenario"], NumberOf(row)));
        var weights = results["weights"].ToLookup(row => (row["scenario"], NumberOf(row)));
        var universe = bench.Table("universe").ToLookup(NumberOf);
        var earned = bench.Table("returns").ToDictionary(row => (NumberOf(row) - 1, row["asset"]), row => row.Number("return"));
        var benchmark = periods.DistinctBy(row => row.Key.Item2)
            .ToDictionary(row => row.Key.Item2, row => row.Value.Number("benchmark_return"));
        string[] seeds = ["1", "2", "3", "4"];
        return Annual(t => seeds.Average(seed => Net(seed, t))) - Annual(t => benchmark[t]);

        static double Annual(Func<int, double> returns) =>
            Math.Exp(Year * Enumerable.Range(Year, Periods - Year).Average(t => Math.Log(1 + returns(t))));

        string Followed(string seed, int t) => scenarios[(leaders[Math.Max((t / Year) - 1, 0)], seed)];

        double Net(string seed, int t)
        {
            var (left, joined) = (Followed(seed, t - 1), Followed(seed, t));
            if (!periods.TryGetValue((joined, t), out var period))
            {
                return benchmark[t];
            }

            var (held, chosen) = (Held(left, t), weights[(joined, t)].ToDictionary(row => row["asset"], row => row.Number("weight")));
            var turnover = held.Keys.Union(chosen.Keys)
                .Sum(asset => Math.Abs(held.GetValueOrDefault(asset) - chosen.GetValueOrDefault(asset)));
            return period.Number("gross_return") - (0.005 * turnover);
        }

        Dictionary<string, double> Held(string scenario, int t)
        {
            if (!periods.TryGetValue((scenario, t - 1), out var last))
            {
                return universe[t].ToDictionary(row => row["asset"], row => row.Number("benchmark_weight"));
            }

            return weights[(scenario, t - 1)].ToDictionary(
                row => row["asset"],
                row => row.Number("weight") * (1 + earned.GetValueOrDefault((t - 1, row["asset"]))) / (1 + last.Number("gross_return")));
        }
    }
}
