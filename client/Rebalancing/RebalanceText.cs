using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Rebalancing;

/// <summary>A rebalance for reading. The verdict comes last, where it stays on the screen.</summary>
internal static class RebalanceText
{
    public static void Write(RebalanceAccount account, OrderAccount? orders, TextWriter output)
    {
        if (account.Result.Portfolio is { } portfolio)
        {
            WritePositions(account, output);
            WriteLimits(account, portfolio, output);
            orders?.WriteText(output);
            if (!account.Problem.Plain.Costs.IsNone)
            {
                var kinds = account.Problem.Plain.Costs.Fee is null ? "spread, impact and borrowing" : "spread, impact, fees and borrowing";
                output.WriteLine($"Cost         {Text.Fixed(1e4 * portfolio.Measures.Cost)} bp of the fund, in {kinds}");
            }

            output.WriteLine($"Objective    {portfolio.Objective:G10}");
            output.WriteLine($"Lower bound  {(account.Result.LowerBound is { } bound ? $"{bound:G10}, a gap of {Gap(account)}" : "none")}");
        }

        output.WriteLine($"Status       {Choices.NameOf(account.Result.Status)} on {Text.Of(account.Problem.Section.Date)}, after {Text.Count(account.Result.Iterations, "iteration")}");
    }

    // Under a tiny lambda, the absolute part of the tolerance is what lets a wide gap in basis points pass.
    private static string Gap(RebalanceAccount account)
    {
        var (settings, gap) = (account.Problem.Settings, account.Result.Portfolio!.Objective - account.Result.LowerBound!.Value);
        var isWithinAbsolute = gap > StrategySettings.RelativeTolerance * settings.Lambda && gap <= settings.OptimalityTolerance;
        return isWithinAbsolute
            ? $"{gap:G2} in the objective, within its tolerance of {settings.OptimalityTolerance:G4}"
            : $"{Text.Fixed(account.GapInBasisPoints, 4)} bp";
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

        static string Share(double value) => Math.Abs(value) < 1e-12 ? "-" : Text.Percent(value, 3);
    }

    private static void WriteLimits(RebalanceAccount account, Allocation portfolio, TextWriter output)
    {
        var settings = account.Problem.Settings;
        var table = new TextTable(1, "Limit", "Setting", "Portfolio", "", "Cost, bp");
        foreach (var limit in account.Problem.Limits)
        {
            var binding = account.Binding.Find(each => each.Limit == limit);
            var state = limit.IsBroken(settings, portfolio) ? "broken" : binding is null ? "" : "binds";
            var measure = Math.Round(limit.Measure(portfolio), 9);
            var shown = !double.IsFinite(measure) || (limit.Column is not null && measure <= 0) ? "-" : Text.Brief(measure);
            table.Add(limit.Name, limit.Setting.Spell(settings), shown, state, Text.Fixed(binding?.Cost));
        }

        table.WriteTo(output);
        output.WriteLine(account.Binding.Count > 0 ? "A limit's cost is the gain, in basis points of return a period, from turning it alone off.\n" : "");
    }
}
