using System.Globalization;
using Portfolio.Core.Preparation.PriceSignals;

namespace Portfolio.Core.Preparation;

internal enum RiskEstimator
{
    Pca,
    LedoitWolf,
    Fundamental,
}

/// <summary>The spacing of rebalances: so many days, or so many calendar months.</summary>
internal readonly record struct Interval(int Days, int Months)
{
    public double InYears => (Days / 364.0) + (Months / 12.0);

    public static Interval Parse(string name, string text)
    {
        var trimmed = text.Trim().ToLowerInvariant();
        var count = trimmed is [.. var digits, _] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number < 1000 ? number : 0;
        return (count > 0 ? trimmed[^1] : ' ') switch
        {
            'd' => new Interval(count, 0),
            'w' => new Interval(7 * count, 0),
            'm' => new Interval(0, count),
            _ => throw new InputException($"{name} is {Text.Quote(text)}, and must be days, weeks or months, such as 28d, 4w or 1m."),
        };
    }

    /// <summary>From a month's last day, every date is a month's last day.</summary>
    public DateOnly After(DateOnly start, int steps) =>
        Months > 0 && start.AddDays(1).Day == 1 ? start.AddDays(1).AddMonths(steps * Months).AddDays(-1) : start.AddMonths(steps * Months).AddDays(steps * Days);
}

/// <summary>What to prepare, and from which files. Null leaves a choice to the prices.</summary>
internal sealed record Recipe
{
    /// <summary>The file of prices, or of returns.</summary>
    public required string Prices { get; init; }

    public bool PricesAreReturns { get; init; }

    public bool ReturnsArePercents { get; init; }

    public string? Corrections { get; init; }

    public string? Assets { get; init; }

    public string? Caps { get; init; }

    public string? Membership { get; init; }

    public string? Benchmark { get; init; }

    /// <summary>The user's alphas, in place of <see cref="Signal"/>.</summary>
    public string? Alphas { get; init; }

    /// <summary>Whether those are scores to be scaled, and not yet returns a period.</summary>
    public bool AlphasAreScores { get; init; }

    /// <summary>Dated panels to add to the universe: each one's name there, and its file.</summary>
    public IReadOnlyList<(string Name, string Path)> Columns { get; init; } = [];

    public PriceSignal Signal { get; init; } = new(SignalKind.Momentum);

    /// <summary>Further signals from prices, by their columns' names.</summary>
    public IReadOnlyList<(string Name, PriceSignal Signal)> Signals { get; init; } = [];

    /// <summary>Further signals from a team's own scores.</summary>
    public IReadOnlyList<(string Name, string Path)> Scores { get; init; } = [];

    /// <summary>The names of all three kinds, in the universe's order.</summary>
    public IEnumerable<string> AddedColumns =>
        [.. Columns.Select(column => column.Name), .. Signals.Select(signal => signal.Name), .. Scores.Select(scores => scores.Name)];

    public DateOnly? Start { get; init; }

    public DateOnly? End { get; init; }

    public Interval? Every { get; init; }

    /// <summary>The price dates from a decision to its trades.</summary>
    public int TradeLag { get; init; }

    /// <summary>How long a stock with no price is frozen before it counts as delisted.</summary>
    public Interval LongestHalt { get; init; } = new(0, 12);

    /// <summary>What a stock earns when its prices stop for good. With it, such a stock leaves at once.</summary>
    public double? DelistingReturn { get; init; }

    public RiskEstimator Risk { get; init; }

    /// <summary>Principal components: of the returns, or of a fundamental model's residuals.</summary>
    public int? Factors { get; init; }

    /// <summary>The columns that a fundamental model takes as factors too.</summary>
    public IReadOnlyList<string> TeamFactors { get; init; } = [];

    /// <summary>In price dates.</summary>
    public int? Window { get; init; }

    /// <summary>In price dates. Infinity gives equal weights, and null the risk model's usual ones.</summary>
    public double? HalfLife { get; init; }

    /// <summary>The returns in the window that an asset needs to be in the universe.</summary>
    public int? MinHistory { get; init; }

    public IEnumerable<string> Files => new[] { Prices, Corrections, Assets, Caps, Membership, Benchmark, Alphas }.OfType<string>()
        .Concat(Columns.Concat(Scores).Select(column => column.Path));
}
