using Portfolio.Core.Studies;

namespace Portfolio.Core.Verdicts;

/// <summary>One configuration under one stress.</summary>
/// <param name="Result">As a plain study with those settings has it, less all that depends on the others.</param>
/// <param name="Change">The ranking's metric less its unstressed value, over the periods and seeds that both have.</param>
internal sealed record StressedConfiguration(ConfigurationResult Result, double? Change)
{
    /// <summary>See <see cref="Regrets"/>. Null until all scenarios of the stress have ended, as is the next.</summary>
    public double? Regret { get; init; }

    /// <summary>The share of seeds in which it is the best. Ties split a seed.</summary>
    public double? WinShare { get; init; }
}

/// <summary>What became of a study's configurations under one stress.</summary>
/// <param name="Study">The plain study that the stress makes.</param>
/// <param name="Configurations">Those of which some scenario has ended, by number.</param>
internal sealed record StressResult(StudyOutline Study, SortedList<int, StressedConfiguration> Configurations)
{
    public Stress Stress => Study.Sweep.Stress!;

    /// <summary>The first with no regret; null when none has a result.</summary>
    public StressedConfiguration? Best => Configurations.Values.FirstOrDefault(each => each.Regret == 0);

    public StressedConfiguration? Of(ConfigurationResult? unstressed) =>
        unstressed is null ? null : Configurations.GetValueOrDefault(unstressed.Number);
}
