namespace Portfolio.Core.Optimisation.Problems;

/// <summary>What ties assets together, each as a range for one activity of w. A row that is off has an infinite range.</summary>
/// <remarks>
/// A master has the first of them: the sums, overlap, turnover, and the piece rows that have slopes. The counts follow, which
/// the set of pieces decides: the other piece rows, the names in groups, and all the names. Risk is last.
/// </remarks>
internal sealed class Rows
{
    /// <summary>Limits hold to 1e-7 in the results. Inside, half of that leaves room for another program's rounding.</summary>
    public const double Tolerance = 5e-8;

    /// <param name="sums">The first rows.</param>
    /// <param name="rules">Those with slopes first.</param>
    /// <param name="counts">Those of names in groups.</param>
    public Rows(SumRows sums, PieceRule[] rules, CountRule[] counts)
    {
        (Sums, Rules, Overlap) = (sums, rules, sums.Count);
        FirstCount = FirstOnPieces + rules.Count(rule => rule.Slope is not null);
        (CountRules, Names) = (counts, FirstOfGroups);
        Counts = new CountRows(new GroupRows[counts.Length]);
        for (var place = 0; place < counts.Length; place++)
        {
            Counts.Groupings[place] = new GroupRows(Names, Names + counts[place].Ranges.Length, counts[place].GroupOf);
            Names = Counts.Groupings[place].End;
        }

        (Lower, Upper, Tolerances) = (new double[Count], new double[Count], new double[Count]);
        Array.Fill(Lower, double.NegativeInfinity);
        Array.Fill(Upper, double.PositiveInfinity);
        Array.Fill(Tolerances, Tolerance);
    }

    public SumRows Sums { get; }

    /// <summary>Σ min(w, b), which is 1 − active share.</summary>
    public int Overlap { get; }

    public int Turnover => Overlap + 1;

    /// <summary>What each piece row is, from <see cref="FirstOnPieces"/> on.</summary>
    public PieceRule[] Rules { get; }

    public int FirstOnPieces => Overlap + 2;

    public int FirstCount { get; }

    public int FirstOfGroups => FirstOnPieces + Rules.Length;

    /// <summary>What each grouping of <see cref="Counts"/> is.</summary>
    public CountRule[] CountRules { get; }

    public CountRows Counts { get; }

    public int Names { get; }

    /// <summary>d'Ωd, the square of the tracking error.</summary>
    public int Risk => Names + 1;

    public int Count => Names + 2;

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
        var copy = new Rows(Sums, Rules, CountRules);
        Lower.CopyTo(copy.Lower, 0);
        Upper.CopyTo(copy.Upper, 0);
        Tolerances.CopyTo(copy.Tolerances, 0);
        return copy;
    }

    /// <summary>The piece row of this name; null when there is none.</summary>
    public int? Find(string name) => Array.FindIndex(Rules, rule => rule.Name == name) is >= 0 and var place ? FirstOnPieces + place : null;

    public bool IsOn(int row) => double.IsFinite(Lower[row]) || double.IsFinite(Upper[row]);

    /// <summary>Whether the names in any group are limited.</summary>
    public bool LimitsNamesInGroups()
    {
        for (var row = FirstOfGroups; row < Names; row++)
        {
            if (IsOn(row))
            {
                return true;
            }
        }

        return false;
    }

    public bool IsMet(int row, double activity) => activity >= Lower[row] - Tolerances[row] && activity <= Upper[row] + Tolerances[row];

    /// <summary>The range for a solver that may miss it by a margin, which is more than a row that was scaled down allows.</summary>
    public Interval WithMargin(int row, double margin)
    {
        var inset = Tolerances[row] < margin ? Math.Min(margin, this[row].Width / 2) : 0;
        return new Interval(Lower[row] + inset, Upper[row] - inset);
    }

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
