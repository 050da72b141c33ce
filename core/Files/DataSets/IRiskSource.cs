using Portfolio.Core.Markets;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Files.DataSets;

/// <summary>One date's risk as read from files.</summary>
/// <param name="Path">The file that it came from.</param>
/// <param name="IsCovered">For each asset asked for, whether the file has it.</param>
/// <param name="Model">The risk of those that it has.</param>
internal sealed record DatedRisk(string Path, bool[] IsCovered, RiskModel Model);

/// <summary>Risk in one of its two forms on disk.</summary>
internal interface IRiskSource
{
    /// <summary>For assets in ordinal order. Safe to call from several threads. Null when a problem was found, which is then among the findings.</summary>
    DatedRisk? Read(DateOnly date, string[] assets, Findings findings);

    /// <summary>Each factor's exposures as they were given, by name. None for full matrices.</summary>
    OrderedDictionary<string, Lazy<SourceColumn>> FactorsOf(Market market) => [];
}
