using Portfolio.Grains.Reports;

namespace Portfolio.Client.Export;

/// <summary>Configurations by mean net excess return. One with a failed seed ranks below all without, as its mean is of the survivors.</summary>
internal sealed class Ranking
{
    private readonly int[] _ranks;

    public Ranking(IReadOnlyList<ConfigurationScore> scores)
    {
        Order = [.. Enumerable.Range(0, scores.Count).Where(each => scores[each].Mean is not null).OrderBy(each => scores[each].Failed > 0).ThenByDescending(each => scores[each].Mean)];
        Tried = scores.Count(score => score.Mean is not null || score.Failed > 0);
        _ranks = new int[scores.Count];
        foreach (var (place, configuration) in Order.Index())
        {
            _ranks[configuration] = place + 1;
        }
    }

    /// <summary>Those with a result, best first.</summary>
    public int[] Order { get; }

    /// <summary>With those that only failed.</summary>
    public int Tried { get; }

    public int? Best => Order.Length > 0 ? Order[0] : null;

    /// <summary>From 1; null for a configuration with no result.</summary>
    public int? RankOf(int configuration) => _ranks[configuration] > 0 ? _ranks[configuration] : null;
}
