namespace Portfolio.Core.Optimisation.Problems;

/// <summary>A closed range. An end may be infinite.</summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    public static readonly Interval All = new(double.NegativeInfinity, double.PositiveInfinity);

    public static readonly Interval Empty = new(double.PositiveInfinity, double.NegativeInfinity);

    public double Width => Upper - Lower;

    public bool IsEmpty => Lower > Upper;

    public bool IsPoint => Lower == Upper;

    public static Interval AtLeast(double least) => new(least, double.PositiveInfinity);

    public static Interval AtMost(double most) => new(double.NegativeInfinity, most);

    public static Interval At(double point) => new(point, point);

    public Interval Within(Interval other) => new(Math.Max(Lower, other.Lower), Math.Min(Upper, other.Upper));

    public Interval Including(double value) => new(Math.Min(Lower, value), Math.Max(Upper, value));

    public Interval Plus(double shift) => new(Lower + shift, Upper + shift);

    public bool Contains(double value) => Lower <= value && value <= Upper;

    public double Nearest(double value) => Math.Min(Math.Max(value, Lower), Upper);

    public double DistanceTo(double value) => Math.Abs(value - Nearest(value));

    /// <summary>The distance to the further end.</summary>
    public double FurthestFrom(double value) => Math.Max(Upper - value, value - Lower);
}
