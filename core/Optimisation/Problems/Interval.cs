namespace Portfolio.Core.Optimisation.Problems;

/// <summary>A closed range. An end may be infinite.</summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    public static readonly Interval All = new(double.NegativeInfinity, double.PositiveInfinity);

    public bool IsEmpty => Lower > Upper;

    public bool IsPoint => Lower == Upper;

    public static Interval AtLeast(double least) => new(least, double.PositiveInfinity);

    public static Interval AtMost(double most) => new(double.NegativeInfinity, most);

    public static Interval At(double point) => new(point, point);

    public Interval Within(Interval other) => new(Math.Max(Lower, other.Lower), Math.Min(Upper, other.Upper));

    public Interval Plus(double shift) => new(Lower + shift, Upper + shift);

    public bool Contains(double value) => Lower <= value && value <= Upper;

    public double Nearest(double value) => Math.Min(Math.Max(value, Lower), Upper);

    public double DistanceTo(double value) => Math.Abs(value - Nearest(value));
}
