using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Ascent;

/// <summary>A concave function of prices.</summary>
internal interface IDualFunction
{
    /// <summary>Its value. Writes each row's activity, then the gradient in the factors' prices.</summary>
    double Evaluate(ReadOnlySpan<double> prices, Span<double> activities);
}

/// <summary>Moves prices towards the end of a Newton step, until the dual's slope has mostly gone.</summary>
internal sealed class PriceLine(IDualFunction dual)
{
    private const int MostTrials = 12;

    private double[] _start = [];
    private double[] _activities = [];

    public double Value { get; private set; }

    /// <summary>At the present prices.</summary>
    public ReadOnlySpan<double> Activities => _activities;

    /// <summary>The slope where the last search ended, as a share of that where it began.</summary>
    public double SlopeLeft { get; private set; }

    public void Start(ReadOnlySpan<double> prices)
    {
        Buffers.Reset(ref _start, prices.Length);
        Buffers.Reset(ref _activities, prices.Length);
        Value = dual.Evaluate(prices, _activities);
    }

    /// <summary>The rate at which the dual rises on leaving the present prices for the end.</summary>
    public double SlopeTowards(ReadOnlySpan<PriceRule> rules, ReadOnlySpan<double> prices, ReadOnlySpan<double> end)
    {
        var slope = 0.0;
        for (var i = 0; i < rules.Length; i++)
        {
            var (price, activity) = (prices[rules[i].Index], _activities[rules[i].Index]);
            var move = end[i] - price;
            slope += move == 0 ? 0 : move * rules[i].Slope(price, activity, isRising: move > 0);
        }

        return slope;
    }

    /// <summary>Returns the share of the way that it went. Values and slopes bracket that, since the function is concave.</summary>
    public double Search(ReadOnlySpan<PriceRule> rules, Span<double> prices, ReadOnlySpan<double> end, double firstSlope)
    {
        prices.CopyTo(_start);
        Trial low = new(0, Value, firstSlope), high = default;
        var (length, rounding) = (1.0, 1e-14 * Math.Abs(Value));
        var leastValue = Value - rounding - 1e-17;
        for (var count = 1; ; count++)
        {
            var trial = Try(rules, prices, end, length);
            SlopeLeft = trial.Slope / firstSlope;
            var isFlat = Math.Abs(SlopeLeft) <= 0.5 && Value >= leastValue;
            if (isFlat || (trial.Slope >= 0 && (length == 1 || count == MostTrials)))
            {
                return length;
            }

            if (count == MostTrials)
            {
                return Try(rules, prices, end, low.Length).Length;
            }

            (low, high) = trial.Slope > 0 ? (trial, high) : (low, trial);
            length = Between(low, high);
        }
    }

    // The tangents cross at the peak of a kink, and midway on a parabola, where the secant is exact instead.
    private static double Between(Trial low, Trial high)
    {
        var span = high.Length - low.Length;
        var crossing = (high.Value - low.Value - (high.Slope * span)) / ((low.Slope - high.Slope) * span);
        var isKinked = Math.Abs(crossing - 0.5) >= 0.1 && crossing is >= 0 and <= 1;
        var part = isKinked ? crossing : low.Slope / (low.Slope - high.Slope);
        return low.Length + (span * Math.Clamp(double.IsFinite(part) ? part : 0.5, 1e-4, 0.95));
    }

    private Trial Try(ReadOnlySpan<PriceRule> rules, Span<double> prices, ReadOnlySpan<double> end, double length)
    {
        for (var i = 0; i < rules.Length; i++)
        {
            var start = _start[rules[i].Index];
            prices[rules[i].Index] = length == 1 ? end[i] : start + (length * (end[i] - start));
        }

        Value = dual.Evaluate(prices, _activities);
        var slope = 0.0;
        for (var i = 0; i < rules.Length; i++)
        {
            var (index, move) = (rules[i].Index, end[i] - _start[rules[i].Index]);
            // The slope on arriving, which is that on the side from which it came.
            slope += move == 0 || length == 0 ? 0 : move * rules[i].Slope(prices[index], _activities[index], isRising: move < 0);
        }

        return new Trial(length, Value, slope);
    }

    private readonly record struct Trial(double Length, double Value, double Slope);
}
