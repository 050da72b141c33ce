namespace Portfolio.Grains.Contracts;

/// <summary>Reads through scenarios that a study has counted. Any key will do, and several spread the reading over the silos.</summary>
[Alias("result-check")]
internal interface IResultCheckGrain : IGrainWithIntegerKey
{
    /// <summary>What is wrong with each: null when it is whole, recorded as the study's, and the run that the study counted.</summary>
    [Alias("damage-in")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task<string?[]> DamageIn(string studyId, CountedScenario[] scenarios);
}
