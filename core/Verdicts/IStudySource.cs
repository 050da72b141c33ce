using Portfolio.Core.Markets;

namespace Portfolio.Core.Verdicts;

/// <summary>A study's ended scenarios and its data, as they stood at one moment.</summary>
internal interface IStudySource
{
    StudyOutline Outline { get; }

    /// <summary>Those of these scenarios that have ended. The numbers must ascend.</summary>
    IAsyncEnumerable<ScenarioResult> Read(IEnumerable<int> scenarios, bool withWeights);

    Task<Market> MarketWith(string hash);

    /// <param name="name">A point of the data axis, or empty without one.</param>
    Task<Market> Market(string name) => MarketWith(Outline.Plan.HashOfData(name));
}
