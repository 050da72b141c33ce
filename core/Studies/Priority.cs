namespace Portfolio.Core.Studies;

/// <summary>A study's claim on workers that others want too. The values are stored, so they never change.</summary>
internal enum Priority
{
    Normal = 0,
    Low = 1,
    High = 2,
}

internal static class Priorities
{
    /// <summary>Studies that compete get solving time in proportion to these.</summary>
    public static double Weight(this Priority priority) => priority switch
    {
        Priority.Low => 0.2,
        Priority.High => 5,
        _ => 1,
    };
}
