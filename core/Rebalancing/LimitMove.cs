using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>A limit, and the value to which it would have to move to admit some portfolio.</summary>
internal sealed record LimitMove(Limit Limit, double From, double To)
{
    public static IEnumerable<LimitMove> BrokenBy(Allocation portfolio, RebalanceProblem problem) =>
        from limit in problem.LimitsOn
        where limit.IsBroken(problem.Settings, portfolio)
        select new LimitMove(limit, limit.ValueIn(problem.Settings)!.Value, limit.Measure(portfolio));

    /// <summary>The new value to four digits, rounded outwards so that typing it in works.</summary>
    public double Rounded
    {
        get
        {
            var unit = 1m;
            while (Math.Abs(To) > 1e-12 && (decimal)Math.Abs(To) < 1000 * unit)
            {
                unit /= 10;
            }

            return (double)(unit * (Limit.IsFloor ? Math.Floor((decimal)To / unit) : Math.Ceiling((decimal)To / unit)));
        }
    }

    public string AsBreach() => Limit.Column is { } column
        ? $"{Limit.Name} by {Text.Brief(To)} (against the column {Text.Quote(column)})"
        : $"{Limit.Name} by {Text.Brief(Math.Abs(To - From))} ({Text.Of(Rounded)} against {Text.Of(From)})";

    public string AsAdvice() => Limit.Column is not null
        ? $"ease {Limit.Name} by a weight of {Text.Of(Rounded)}"
        : $"{(Limit.IsFloor ? "lower" : "raise")} {Limit.Name} from {Text.Of(From)} to {Text.Of(Rounded)}";
}
