using Portfolio.Core.Statistics;

namespace Portfolio.Grains.Contracts;

/// <summary>A configuration, over its seeds that have ended so far.</summary>
[GenerateSerializer]
[Immutable]
[Alias("contender")]
internal sealed record Contender([property: Id(0)] int Configuration)
{
    [Id(1)]
    public int Ended { get; init; }

    [Id(2)]
    public int Failed { get; init; }

    /// <summary>How many have a score.</summary>
    [Id(3)]
    public int Scored { get; init; }

    [Id(4)]
    public double Sum { get; init; }

    public double Mean => Sum / Scored;

    public Contender With(Glimpse seed) => this with
    {
        Ended = Ended + 1,
        Failed = Failed + (seed.HasFailed ? 1 : 0),
        Scored = Scored + (seed.Score is null ? 0 : 1),
        Sum = Sum + (seed.Score ?? 0),
    };

    /// <summary>As the ranking has it. Seeds are summed in the order in which they end, so a tie allows for rounding.</summary>
    public bool Beats(Contender? other)
    {
        if (Scored == 0 || other is null)
        {
            return Scored > 0;
        }

        if (Failed > 0 != other.Failed > 0)
        {
            return Failed == 0;
        }

        return Math.Abs(Mean - other.Mean) <= RankMetrics.Tie ? Configuration < other.Configuration : Mean > other.Mean;
    }
}

/// <summary>Who leads a study. Its size depends only on how many scenarios run at once.</summary>
/// <param name="BestEnded">Among those whose seeds have all ended.</param>
/// <param name="Open">Those of which only some have.</param>
[GenerateSerializer]
[Immutable]
[Alias("standing")]
internal sealed record Standing([property: Id(0)] Contender? BestEnded, [property: Id(1)] Contender[] Open)
{
    public static readonly Standing Empty = new(null, []);

    public Contender? Leader => Open.Aggregate(BestEnded, (best, other) => other.Beats(best) ? other : best);

    /// <summary>Each scenario must come once.</summary>
    public Standing With(IEnumerable<Glimpse?> glimpses)
    {
        var (best, open) = (BestEnded, Open.ToDictionary(each => each.Configuration));
        foreach (var glimpse in glimpses)
        {
            if (glimpse?.Trial is not var (configuration, seeds))
            {
                continue;
            }

            var contender = open[configuration] = (open.GetValueOrDefault(configuration) ?? new(configuration)).With(glimpse);
            if (contender.Ended == seeds)
            {
                open.Remove(configuration);
                best = contender.Beats(best) ? contender : best;
            }
        }

        return new(best, [.. open.Values]);
    }
}

/// <summary>The configuration with the best mean so far, and its name.</summary>
[GenerateSerializer]
[Immutable]
[Alias("leader")]
internal sealed record Leader([property: Id(0)] Contender Contender, [property: Id(1)] string Label);
