using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Reads all of a scenario that a study has counted.</summary>
internal static class ResultCheck
{
    /// <summary>Null when it is whole, recorded as the study's, and the run that the study counted.</summary>
    public static async Task<DamageException?> DamageIn(Store store, string scenarioId, string studyId, ScenarioOutcome? counted)
    {
        var stored = ScenarioState.In(store, scenarioId);
        try
        {
            var state = await stored.Require();
            await state.CheckPages(store, scenarioId);
            return state.Outcome is not null && state.Studies.Contains(studyId) && counted?.IsStill(state.Outcome) != false
                ? null
                : DamageException.Missing(stored.Key);
        }
        catch (DamageException damage)
        {
            return damage;
        }
    }
}
