using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files.StudyFiles;

/// <summary>The stresses of 'stress: standard', each a step beyond what the study itself assumes.</summary>
/// <param name="draft">The study.</param>
/// <param name="own">One of its configurations.</param>
/// <param name="judged">Its judged periods.</param>
/// <param name="findings">Takes the notices.</param>
internal sealed class StandardStresses(StudyDraft draft, StrategySettings own, JudgedPeriods judged, Findings findings)
{
    public const string Dear = "dear";
    public const string HalfTheYears = "half-the-years";

    private const string LateSignal = "late-signal";
    private const string BlurredRisk = "blurred-risk";
    private const string HalfTheStocks = "half-the-stocks";
    private const string TradingCost = "trading_cost";

    /// <summary>For a study that has no cost to double.</summary>
    private const double SomeCost = 0.001;

    private const double RiskNoise = 0.3;
    private const int ShortestWindow = 2;

    private static readonly string[] Costs =
        [TradingCost, HalfSpread.Cost.Name, Impact.Size.Name, BorrowCost.Rate.Name, TradeFee.Money.Name];

    public static IReadOnlyList<string> Names { get; } = [Dear, LateSignal, BlurredRisk, HalfTheStocks, HalfTheYears];

    /// <summary>Null, with a notice, for one that this study cannot take.</summary>
    public Stress? Named(string name)
    {
        var settings = name switch
        {
            Dear => DoubledCosts(),
            LateSignal => Value("alpha_lag", own.AlphaLag + 1),
            BlurredRisk => Value("risk_noise", own.RiskNoise + RiskNoise),
            HalfTheStocks => Value("drop_assets", (1 + own.DropAssets) / 2),
            _ => HalfWindow(),
        };
        if (ObstacleTo(settings) is not { } reason)
        {
            return new Stress(name, settings);
        }

        findings.Notice($"The standard stress {Text.Quote(name)} is left out, since {reason}.");
        return null;
    }

    private static SettingValues Value(string setting, double value) => new() { [setting] = Text.Of(Text.Round(value, 12)) };

    private string? ObstacleTo(SettingValues settings)
    {
        if (settings.Count == 0)
        {
            return "the judged periods are too few, or have gaps";
        }

        if (settings.Keys.Any(draft.Sweeps))
        {
            return $"the study sweeps {Text.List([.. settings.Keys])}";
        }

        return new Findings().Attempt(() => own.Apply(settings)) is null ? $"{settings} is out of range" : null;
    }

    private SettingValues DoubledCosts()
    {
        var costs = Costs.Where(name => !draft.Sweeps(name)).Select(SettingCatalog.Find).ToList();
        foreach (var column in costs.Where(cost => !cost.IsNumberIn(own)))
        {
            findings.Notice($"{column.Name} names a column, so the standard stress {Text.Quote(Dear)} cannot double it.");
        }

        var doubled = costs.Where(cost => cost.NumberIn(own) > 0).SelectMany(cost => Value(cost.Name, 2 * cost.NumberIn(own)!.Value));
        return new SettingValues(doubled) is { Count: > 0 } settings ? settings : Value(TradingCost, SomeCost);
    }

    private SettingValues HalfWindow()
    {
        var length = (judged.RandomWindow ?? judged.Periods.Length) / 2;
        return length >= ShortestWindow && judged.DaysLeftOut == 0 ? Value(TimingSettings.RandomWindow, length) : [];
    }
}
