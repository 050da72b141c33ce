using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Export;

/// <summary>Configurations by their mean score. One with a failed seed ranks below all without, as its mean is of the survivors.</summary>
internal sealed class Ranking
{
    private readonly int[] _places;

    /// <param name="scores">By configuration.</param>
    /// <param name="isTrial">False for a placebo, and for all when they share no period. Those get no rank.</param>
    public Ranking(IReadOnlyList<ConfigurationScore> scores, Func<int, bool> isTrial)
    {
        var ended = Enumerable.Range(0, scores.Count).Where(each => scores[each].Completed + scores[each].Failed > 0).ToLookup(isTrial);
        Order = [.. ended[true].Where(each => scores[each].Mean is not null)
            .OrderBy(each => scores[each].Failed > 0).ThenByDescending(each => scores[each].Mean)];
        var unranked = ended[true].Except(Order).Concat(ended[false]).Where(each => scores[each].Completed > 0);
        (Tried, _places) = (ended[true].Count(), new int[scores.Count]);
        foreach (var configuration in Order.Concat(unranked))
        {
            _places[configuration] = ++Listed;
        }
    }

    /// <summary>Those with a rank, best first.</summary>
    public int[] Order { get; }

    /// <summary>With those that only failed.</summary>
    public int Tried { get; }

    /// <summary>How many have a result.</summary>
    public int Listed { get; }

    public int? Best => Order.Length > 0 ? Order[0] : null;

    /// <summary>From 1; null for a configuration with none.</summary>
    public int? RankOf(int configuration) => PlaceOf(configuration) <= Order.Length ? PlaceOf(configuration) : null;

    /// <summary>In a list of all that have a result, which ends with those that have no rank.</summary>
    public int? PlaceOf(int configuration) => _places[configuration] > 0 ? _places[configuration] : null;
}
