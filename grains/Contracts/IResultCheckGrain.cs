namespace Portfolio.Grains.Contracts;

/// <summary>Reads through scenarios that a study has counted. Any key will do, and several spread the reading over the silos.</summary>
[Alias("result-check")]
internal interface IResultCheckGrain : IGrainWithIntegerKey
{
    /// <summary>What is wrong with each: null when it is whole, recorded as the study's, and the run that the study counted.</summary>
    /// <param name="studyId">Whose.</param>
    /// <param name="scenarios">Which.</param>
    /// <param name="epoch">The store's, as the study sees it. A silo that sees another may be on a former primary, and refuses.</param>
    [Alias("damage-in")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task<string?[]> DamageIn(string studyId, CountedScenario[] scenarios, string? epoch);
}
