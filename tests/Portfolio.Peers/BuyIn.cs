using System.Globalization;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;
using Portfolio.Core.Terms;

namespace Portfolio.Peers;

/// <summary>One of Frangioni and Gentile's instances: the least variance for a return, with a least and a greatest weight for each asset.</summary>
/// <param name="Name">Such as pard200_a.</param>
/// <param name="Problem">With the matrix scaled to read as an annual covariance.</param>
/// <param name="Published">Their best value, scaled likewise.</param>
internal sealed record BuyIn(string Name, RebalanceProblem Problem, double Published)
{
    public const double Scale = 1e-4;

    public static List<BuyIn> All() =>
    [
        .. from line in File.ReadLines(SharedData.PathOf("data/buy-in/published.csv")).Skip(1)
           let cells = line.Split(',')
           select new BuyIn(cells[0], Read(cells[0]), Scale * double.Parse(cells[1], CultureInfo.InvariantCulture)),
    ];

    /// <summary>The same with the matrix as FF' + D, which lets SCIP use its perspective cuts.</summary>
    public RebalanceProblem InFactorForm()
    {
        var (section, diagonal) = (Problem.Section, Problem.Section.Risk.Split.Diagonal);
        var (covariance, rest) = (((FullRisk)section.Risk).Covariance, new Matrix(section.Count, section.Count));
        for (var asset = 0; asset < section.Count; asset++)
        {
            covariance[asset].CopyTo(rest[asset]);
            rest[asset, asset] -= diagonal[asset];
        }

        return new RebalanceProblem(section.WithRisk(new FactorRisk(Definiteness.Root(rest), diagonal)), Problem.Settings, Problem.Holdings);
    }

    private static RebalanceProblem Read(string name)
    {
        var (returns, bounds, entries) = (Figures($"{name}.txt"), Figures($"{name}.bds"), Figures($"{name}.mat"));
        var count = (int)returns[0];
        var (covariance, zeros) = (new Matrix(count, count), new double[Kernels.Pad(count)]);
        for (var entry = 0; entry < count * count; entry++)
        {
            covariance[entry / count, entry % count] = Scale * entries[1 + entry];
        }

        var oneGroup = Grouping.Of([.. Enumerable.Repeat("", count)]);
        var section = new CrossSection(default, [.. Enumerable.Range(0, count)], oneGroup, oneGroup, zeros, zeros, zeros, new FullRisk(covariance))
            .With(new Dictionary<string, Column> { ["mean"] = EveryOther(returns, 1), ["least"] = EveryOther(bounds, 0), ["most"] = EveryOther(bounds, 1) });
        var settings = Markets.Unlimited.Set("lambda=1 min_weight=least max_weight=most").Set("min_total.mean", Figures($"{name}.rho")[0]);
        return new RebalanceProblem(section, settings, Holdings.Cash);

        Column EveryOther(double[] figures, int first) => new([.. zeros.Select((_, asset) => asset < count ? figures[first + (2 * asset)] : 0)]);
    }

    private static double[] Figures(string file) => SharedData.Figures($"data/buy-in/{file}");
}
