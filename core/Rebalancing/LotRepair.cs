using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>Rounds trades the other way where that mends a hard limit, or the total of large positions.</summary>
/// <remarks>That total is guarded even when it is not hard, since one share past large_weight makes a whole position count.</remarks>
internal sealed class LotRepair(RebalanceProblem problem, Allocation target, List<LotChoice> choices)
{
    private readonly Limit[] _guarded =
    [
        .. from limit in problem.LimitsOn
           where (limit.IsHard || limit.Setting == LargePositions.MaxTotal) && !limit.IsBroken(problem.Settings, target)
           select limit,
    ];

    /// <param name="cash">What may still be spent.</param>
    public void Run(double cash)
    {
        var breach = _guarded.Length > 0 ? Breach() : 0;
        for (var before = double.PositiveInfinity; breach > 0 && breach < before;)
        {
            before = breach;
            foreach (var choice in choices.TakeWhile(_ => breach > 0))
            {
                var (lots, value) = (choice.Lots, choice.Order.Value);
                choice.Lots = choice.OtherLots ?? lots;
                var extra = choice.Order.Value - value;
                if (extra != 0 && extra <= Math.Max(cash, 0) && Breach() is var less && less < breach)
                {
                    (breach, cash) = (less, cash - extra);
                }
                else
                {
                    choice.Lots = lots;
                }
            }
        }
    }

    private double Breach()
    {
        var portfolio = LotChoice.PortfolioOf(problem.Plain, choices);
        return _guarded.Sum(limit => Math.Max(limit.Excess(problem.Settings, portfolio), 0) / limit.Unit);
    }
}
