using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Rebalancing;

/// <summary>A rebalance for reading. The verdict comes last, where it stays on the screen.</summary>
internal static class RebalanceText
{
    public static void Write(RebalanceAccount account, TextWriter output)
    {
        if (account.Result.Portfolio is { } portfolio)
        {
            WritePositions(account, output);
            WriteLimits(account, portfolio.Measures, output);
            output.WriteLine($"Objective    {portfolio.Objective:G10}");
            output.WriteLine($"Lower bound  {(account.Result.LowerBound is { } bound ? $"{bound:G10}, a gap of {TextTable.Fixed(account.GapInBasisPoints, 4)} bp" : "none")}");
        }

        output.WriteLine($"Status       {Choices.NameOf(account.Result.Status)} on {Text.Of(account.Problem.Section.Date)}, after {Text.Count(account.Result.Iterations, "iteration")}");
    }

    private static void WritePositions(RebalanceAccount account, TextWriter output)
    {
        var table = new TextTable(1, "Asset", "Weight", "Before", "Trade", "Benchmark");
        foreach (var position in account.Positions)
        {
            table.Add(position.Asset, Share(position.Weight), Share(position.Previous), Share(position.Trade), Share(position.Benchmark));
        }

        table.WriteTo(output);
        output.WriteLine();

        static string Share(double value) => Math.Abs(value) < 1e-12 ? "-" : TextTable.Percent(value, 3);
    }

    private static void WriteLimits(RebalanceAccount account, PortfolioMeasures measures, TextWriter output)
    {
        var settings = account.Problem.Settings;
        var table = new TextTable(1, "Limit", "Setting", "Portfolio", "", "Cost, bp");
        foreach (var limit in Limit.All)
        {
            var binding = account.Binding.Find(each => each.Limit == limit);
            var state = limit.IsBroken(settings, measures) ? "broken" : binding is null ? "" : "binds";
            table.Add(limit.Name, limit.ValueIn(settings) is { } value ? Text.Of(value) : Setting.Off, Text.Brief(Math.Round(limit.Measure(measures), 9)), state, TextTable.Fixed(binding?.Cost));
        }

        table.WriteTo(output);
        output.WriteLine(account.Binding.Count > 0 ? "A limit's cost is the gain, in basis points of return a period, from turning it alone off.\n" : "");
    }
}
