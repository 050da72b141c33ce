namespace Portfolio.Core.Studies;

/// <summary>A study's claim on workers that others want too. The values are stored, so they never change.</summary>
internal enum Priority
{
    Normal = 0,
    Low = 1,
    High = 2,
}
