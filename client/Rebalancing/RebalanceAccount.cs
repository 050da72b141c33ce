using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Rebalancing;

/// <summary>An asset that is held before or after a rebalance.</summary>
internal sealed record Position(string Asset, double Weight, double Previous, double Benchmark)
{
    public double Trade => Weight - Previous;
}

/// <summary>One rebalance with all that the command says about it.</summary>
/// <param name="Problem">What was solved.</param>
/// <param name="Result">The outcome.</param>
/// <param name="Positions">Largest first, then those that were closed.</param>
/// <param name="Binding">The limits that the portfolio sits on, when it meets them all.</param>
/// <param name="WaysOut">When there was no portfolio, the moves of single limits that would admit one.</param>
internal sealed record RebalanceAccount(RebalanceProblem Problem, Rebalance Result, List<Position> Positions, List<BindingLimit> Binding, IReadOnlyList<LimitMove> WaysOut)
{
    /// <summary>Null unless its settings are from a study.</summary>
    public StudyChoice? Choice { get; init; }

    public double? GapInBasisPoints => Result.Portfolio?.Objective - Result.LowerBound is { } gap ? Problem.Settings.ToBasisPoints(gap) : null;

    public string Advice => Result.Conflict is null ? ""
        : WaysOut.Count == 0 ? "No one limit can be moved far enough by itself."
        : $"For a portfolio within the limits, {Text.List([.. WaysOut.Select(move => move.AsAdvice())], "or")}.";

    /// <summary>Rebalances on the market's last date.</summary>
    public static RebalanceAccount Of(Market market, StrategySettings settings, long seed, IDictionary<string, double> before)
    {
        var (rebalancer, holdings) = (new Rebalancer(), Holdings.Of(market, before));
        var backtest = new Backtest(market, settings, seed, holdings);
        var problem = backtest.ProblemOf(new FundState(market.Sections.Length - 1, holdings));
        var (result, section) = (backtest.Solve(problem, rebalancer), problem.Section);
        var after = result.Portfolio?.Assets.Select(position => market.AssetIds[section.Assets[position]]).Zip(result.Portfolio.Weights).ToDictionary();
        var positions = after?.Keys.Union(before.Keys).Select(asset => new Position(
            asset, after.GetValueOrDefault(asset), before.TryGetValue(asset, out var previous) ? previous : 0,
            section.PositionOf(market.IndexOf(asset)) is >= 0 and var position ? section.Benchmark[position] : 0));
        return new RebalanceAccount(
            problem,
            result,
            [.. positions?.OrderBy(position => position.Weight == 0).ThenByDescending(position => position.Weight).ThenBy(position => position.Asset, StringComparer.Ordinal).AsEnumerable() ?? []],
            result.Status is RebalanceStatus.Optimal or RebalanceStatus.Feasible ? BindingLimit.Of(problem, result.Portfolio!, rebalancer) : [],
            result.Conflict is { } conflict ? rebalancer.WaysOut(problem, conflict) : []);
    }

    /// <summary>Held assets only, so that the rows are the names.</summary>
    public void WriteWeights(Stream stream)
    {
        var numbers = OutputColumn.Numbers("weight", "previous_weight", "trade", "benchmark_weight");
        var table = new CsvWriter(stream, [.. OutputColumn.Texts("asset"), .. numbers, OutputColumn.Date]);
        foreach (var position in Positions.Where(position => position.Weight != 0))
        {
            table.Add(position.Asset).Add(position.Weight).Add(position.Previous).Add(position.Trade).Add(position.Benchmark);
            table.Add(Problem.Section.Date).EndRow();
        }

        table.Finish();
    }
}
