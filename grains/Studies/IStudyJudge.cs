namespace Portfolio.Grains.Studies;

/// <summary>Works out a finished study's verdict as a client would, and notes it with the study.</summary>
/// <remarks>An embedded silo has none, since the command that runs it does that next.</remarks>
internal interface IStudyJudge
{
    /// <summary>Judging holds every configuration in memory, so a larger study is left to a client.</summary>
    const int MostScenarios = 20_000;

    Task Judge(string studyId);
}
