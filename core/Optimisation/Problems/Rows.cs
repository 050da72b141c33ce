namespace Portfolio.Core.Optimisation.Problems;

/// <summary>What ties assets together, each as a range for one activity of w. A row that is off has an infinite range.</summary>
/// <remarks>The sums come first, then the activities that are linear only on each piece, then the two counts, then risk.</remarks>
internal sealed class Rows
{
    /// <summary>Limits hold to 1e-7 in the results. Inside, half of that leaves room for another program's rounding.</summary>
    public const double Tolerance = 5e-8;

    public Rows(SumRows sums)
    {
        (Sums, Overlap) = (sums, sums.Count);
        (Lower, Upper, Tolerances) = (new double[Count], new double[Count], new double[Count]);
        Array.Fill(Lower, double.NegativeInfinity);
        Array.Fill(Upper, double.PositiveInfinity);
        Array.Fill(Tolerances, Tolerance);
    }

    public SumRows Sums { get; }

    /// <summary>Σ min(w, b), which is 1 − active share.</summary>
    public int Overlap { get; }

    public int Turnover => Overlap + 1;

    /// <summary>Σ max(−w, 0).</summary>
    public int Short => Overlap + 2;

    /// <summary>How many assets change weight.</summary>
    public int Trades => Overlap + 3;

    public int Names => Overlap + 4;

    /// <summary>d'Ωd, the square of the tracking error.</summary>
    public int Risk => Overlap + 5;

    public int Count => Overlap + 6;

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>How far each may be missed. It is less for a row whose coefficients were scaled down.</summary>
    public double[] Tolerances { get; }

    public double RiskFloor => Lower[Risk];

    public double RiskCap => Upper[Risk];

    public Interval this[int row]
    {
        get => new(Lower[row], Upper[row]);
        set => (Lower[row], Upper[row]) = value;
    }

    public Rows Copy()
    {
        var copy = new Rows(Sums);
        Lower.CopyTo(copy.Lower, 0);
        Upper.CopyTo(copy.Upper, 0);
        Tolerances.CopyTo(copy.Tolerances, 0);
        return copy;
    }

    public bool IsOn(int row) => double.IsFinite(Lower[row]) || double.IsFinite(Upper[row]);

    public bool IsMet(int row, double activity) => activity >= Lower[row] - Tolerances[row] && activity <= Upper[row] + Tolerances[row];

    /// <summary>The price of a row that does not bind: 0, except that θ is 1.</summary>
    public double RestingPrice(int row) => row == Risk ? 1 : 0;

    /// <summary>The nearest price that leans on no infinite limit.</summary>
    public double Admissible(int row, double price) =>
        double.IsFinite(price > RestingPrice(row) ? Upper[row] : Lower[row]) ? price : RestingPrice(row);

    /// <summary>What the Lagrangian gives back for a row: its price times the limit that the price leans on.</summary>
    public double Rebate(int row, double price)
    {
        var excess = price - RestingPrice(row);
        return excess == 0 ? 0 : excess * (excess > 0 ? Upper[row] : Lower[row]);
    }
}
