using Portfolio.Core.Settings;

namespace Portfolio.Core.Optimisation.Infeasibility;

/// <summary>A limit, and the value to which it would have to move to admit some portfolio.</summary>
internal sealed record LimitMove(Limit Limit, double From, double To)
{
    public static IEnumerable<LimitMove> BrokenBy(PortfolioMeasures measures, StrategySettings settings) =>
        Limit.All.Where(limit => limit.IsBroken(settings, measures)).Select(limit => new LimitMove(limit, limit.ValueIn(settings)!.Value, limit.Measure(measures)));

    /// <summary>The new value to four digits, rounded outwards so that typing it in works.</summary>
    public double Rounded
    {
        get
        {
            var unit = 1m;
            while (To > 1e-12 && (decimal)To < 1000 * unit)
            {
                unit /= 10;
            }

            return (double)(unit * (Limit.IsFloor ? Math.Floor((decimal)To / unit) : Math.Ceiling((decimal)To / unit)));
        }
    }

    public string AsBreach() => $"{Limit.Name} by {Text.Brief(Math.Abs(To - From))} ({Text.Of(Rounded)} against {Text.Of(From)})";

    public string AsAdvice() => $"{(Limit.IsFloor ? "lower" : "raise")} {Limit.Name} from {Text.Of(From)} to {Text.Of(Rounded)}";
}
