using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>Factors that come from one fact about the assets: a style from a number, or a factor for each group.</summary>
/// <param name="Names">Of its factors.</param>
/// <param name="AreGroups">Whether exposures are 0 or 1.</param>
/// <param name="Write">Writes a date's exposures, from the given row on, into rows of zeros.</param>
internal sealed record FactorSet(string[] Names, bool AreGroups, Action<KnownData, Matrix, int> Write)
{
    private const int Decimals = 6;

    /// <summary>The dated input that it follows, if it is a team's own.</summary>
    public Panel? Panel { get; init; }

    /// <summary>Its standard deviation across the members is 1. It is 0 for the benchmark, and for an asset with no value.</summary>
    public static FactorSet Style(string name, Func<KnownData, double[]> values) =>
        new([name], AreGroups: false, (known, exposures, row) => Standardise(known, values(known), exposures[row]));

    /// <param name="names">One for each label.</param>
    /// <param name="labels">All that any date may have.</param>
    /// <param name="labelsOn">Each asset's. One that is not among them has no exposure.</param>
    public static FactorSet Groups(string[] names, string[] labels, Func<KnownData, IEnumerable<string>> labelsOn)
    {
        var numberOf = labels.Index().ToDictionary(label => label.Item, label => label.Index);
        return new(names, AreGroups: true, (known, exposures, row) =>
        {
            foreach (var (asset, label) in labelsOn(known).Index().Where(each => numberOf.ContainsKey(each.Item)))
            {
                exposures[row + numberOf[label], asset] = 1;
            }
        });
    }

    private static void Standardise(KnownData known, double[] values, Span<double> exposures)
    {
        var scores = Scores.Of(values, asset => known.Universe[asset].IsMember).Z;
        var scored = Enumerable.Range(0, known.Count)
            .Where(asset => known.Universe[asset].IsMember && !double.IsNaN(scores[asset])).ToArray();
        var weight = scored.Sum(asset => known.Benchmark[asset]);
        var centre = weight > 0 ? scored.Sum(asset => known.Benchmark[asset] * scores[asset]) / weight : 0;
        double[] centred = [.. scores.Select(score => double.IsNaN(score) ? 0 : score - centre)];
        // Of those that have a value, so that an exposure means the same however many lack one.
        var spread = Sample.StandardDeviation(Array.ConvertAll(scored, asset => centred[asset]));
        for (var asset = 0; spread > 0 && asset < known.Count; asset++)
        {
            exposures[asset] = Math.Round(centred[asset] / spread, Decimals);
        }
    }
}
