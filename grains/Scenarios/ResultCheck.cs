using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Reads all of a scenario that a study has counted.</summary>
internal static class ResultCheck
{
    /// <summary>Null when it is whole, and recorded as the study's.</summary>
    public static async Task<DamageException?> DamageIn(Store store, string scenarioId, string studyId)
    {
        var stored = ScenarioState.In(store, scenarioId);
        try
        {
            var state = await stored.Require();
            await state.CheckPages(store, scenarioId);
            return state.Outcome is not null && state.Studies.Contains(studyId) ? null : DamageException.Missing(stored.Key);
        }
        catch (DamageException damage)
        {
            return damage;
        }
    }
}
