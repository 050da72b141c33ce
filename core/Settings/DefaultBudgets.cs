namespace Portfolio.Core.Settings;

/// <summary>The iterations of a configuration that gives none.</summary>
/// <param name="Certified">For the certified method.</param>
/// <param name="Published">For the published one.</param>
/// <param name="Timed">For the published one under a time limit, which leaves the clock to stop it, as in the paper.</param>
internal sealed record DefaultBudgets(int Certified, int Published, int Timed)
{
    public static readonly DefaultBudgets Current = new(Certified: 20_000, Published: 1000, Timed: 100_000_000);

    public int For(StrategySettings settings) => settings.Method != Method.Published ? Certified : settings.TimeLimit is null ? Published : Timed;

    /// <summary>Spells the budget out where the current default is another.</summary>
    public StrategySettings AppliedTo(StrategySettings settings) =>
        settings.Iterations is null && settings.Budget != For(settings) ? settings with { Iterations = For(settings) } : settings;
}
