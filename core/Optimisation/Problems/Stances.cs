namespace Portfolio.Core.Optimisation.Problems;

/// <summary>What an asset may do: stay out, or be held on one of its pieces, each of which has a bit.</summary>
[Flags]
internal enum Stances : ushort
{
    None = 0,
    Out = 1,
    Held = 0xFFFE,
}

internal static class Stance
{
    public static Stances On(int piece) => (Stances)(2 << piece);

    public static bool Has(this Stances allowed, Stances any) => (allowed & any) != 0;
}
