using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Risk;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>One rebalance as a strategy states it, and the plain problem that its terms make of that.</summary>
internal sealed class RebalanceProblem
{
    private static readonly TermSetting[] OffFromCash = [.. TermCatalog.All.SelectMany(term => term.OffFromCash)];

    private readonly RiskModel? _risk;

    /// <param name="section">The date's data.</param>
    /// <param name="settings">The configuration.</param>
    /// <param name="holdings">The portfolio before trading.</param>
    /// <param name="alpha">α after smoothing and noise, padded; null for that of the signals alone.</param>
    /// <param name="excluded">The assets that may not be held unless they must be; null for none.</param>
    /// <param name="risk">Ω as the optimiser is to see it; null for the data's.</param>
    public RebalanceProblem(
        CrossSection section, StrategySettings settings, Holdings holdings,
        double[]? alpha = null, bool[]? excluded = null, RiskModel? risk = null)
        : this(section, settings, holdings, alpha, excluded, risk, exempt: null)
    {
    }

    private RebalanceProblem(
        CrossSection section, StrategySettings settings, Holdings holdings,
        double[]? alpha, bool[]? excluded, RiskModel? risk, IReadOnlyDictionary<int, double>? exempt)
    {
        Settings = holdings.IsCash ? OffFromCash.Aggregate(settings, (result, setting) => setting.TurnedOff(result)) : settings;
        (Holdings, Excluded, Columns, _risk) = (holdings, excluded, new DatedColumns(section, Settings), risk);
        var withBenchmark = Benchmark.Applied(Columns);
        var draft = new ProblemDraft(risk is null ? withBenchmark : withBenchmark.WithRisk(risk), holdings)
        {
            Lambda = settings.Lambda,
            Alpha = alpha ?? Signals.Alpha(Columns),
            Tolerance = settings.OptimalityTolerance,
            Unwanted = excluded,
            Exempt = exempt,
        };
        foreach (var term in TermCatalog.All)
        {
            term.AddTo(draft, Settings, Columns);
        }

        (Plain, AssetLimits) = (new Problem(draft), draft.Assets);
    }

    /// <summary>The settings as they apply: from cash, limits on trading are off.</summary>
    public StrategySettings Settings { get; }

    public Holdings Holdings { get; }

    public bool[]? Excluded { get; }

    public DatedColumns Columns { get; }

    /// <summary>What the optimiser solves.</summary>
    public Problem Plain { get; }

    public AssetLimits AssetLimits { get; }

    /// <summary>With the strategy's benchmark.</summary>
    public CrossSection Section => Plain.Section;

    /// <summary>Those that are on, and the paper's even when they are off.</summary>
    public IReadOnlyList<Limit> Limits => field ??=
    [
        .. TermCatalog.All.SelectMany(term => term.Limits(this))
            .Select(limit => HardLimits.Include(limit.Setting, Settings) ? limit with { IsFixed = true, IsHard = true } : limit),
    ];

    public IEnumerable<Limit> LimitsOn => Limits.Where(limit => limit.ValueIn(Settings) is not null);

    public RebalanceProblem With(StrategySettings settings) => new(Columns.Section, settings, Holdings, Plain.Alpha, Excluded, _risk);

    /// <summary>With looser limits, and sure to admit every portfolio that this one does.</summary>
    /// <remarks>Looser settings alone may not: they can move a pinned weight, or free an excluded asset to be left out.</remarks>
    public RebalanceProblem Loosened(StrategySettings settings) => new(
        Columns.Section, settings, Holdings, Plain.Alpha,
        Excluded?.Select((isExcluded, asset) => isExcluded && !Plain.Pieces.MustHold(asset)).ToArray(),
        _risk,
        PinnedWeights() is { Count: > 0 } pinned ? pinned : null);

    /// <summary>The hard limits that another limit wins over for some asset, each as it would be if it were the only one.</summary>
    public IEnumerable<Limit> HardLimitsThatGiveWay(Allocation portfolio)
    {
        if (!HardLimits.In(Settings).Any() || PinnedWeights().Count == 0)
        {
            return [];
        }

        return from hard in LimitsOn
               where hard.IsHard
               let others = LimitsOn.Where(limit => limit != hard)
               let alone = With(others.Aggregate(Settings, (settings, limit) => limit.With(settings, null)))
               from limit in alone.LimitsOn
               where limit.Name == hard.Name && limit.IsBroken(Settings, portfolio)
               select limit;
    }

    /// <summary>The greatest value that any asset has at its weight. What limits on trading force on an asset does not count.</summary>
    public double Greatest(Allocation portfolio, Func<int, double, double> value)
    {
        var greatest = double.NegativeInfinity;
        for (var asset = 0; asset < Section.Count; asset++)
        {
            var own = value(asset, portfolio.WeightOf(asset));
            var isForced = Plain.Forced.TryGetValue(asset, out var weight)
                && own <= value(asset, weight) + Rows.Tolerance
                && !IsChosenOver(asset, portfolio.WeightOf(asset), weight);
            greatest = isForced || double.IsNaN(own) ? greatest : Math.Max(greatest, own);
        }

        return greatest;
    }

    // Those that limits on trading force, and those where a cap wins over a higher floor.
    private Dictionary<int, double> PinnedWeights()
    {
        var pinned = new Dictionary<int, double>(Plain.Forced);
        for (var asset = 0; asset < Section.Count; asset++)
        {
            var cap = AssetLimits.Highest[asset];
            var isAllowed = cap == 0 || cap >= AssetLimits.LeastSize[asset];
            if (cap < AssetLimits.Lowest[asset] && isAllowed)
            {
                pinned.TryAdd(asset, cap);
            }
        }

        return pinned;
    }

    // Another weight within reach breaks no limit on trading, so it must count against those on the position.
    private bool IsChosenOver(int asset, double weight, double forced) =>
        Math.Abs(weight - forced) > Rows.Tolerance
        && Math.Abs(AssetLimits.Reach(asset, Plain.Previous[asset]).Nearest(weight) - weight) <= Rows.Tolerance;
}
