using System.Globalization;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Export;

/// <summary>Finds the scenarios that a study has twice, so that tables whose only key is the scenario have their rows once.</summary>
/// <remarks>Bounds on dates can make two configurations the same, and a stress may change nothing.</remarks>
internal sealed class RepeatedScenarios(StudyPlan plan)
{
    private readonly HashSet<UInt128>? _seen = plan is { Bounds: null, Stresses: null } ? null : [];

    public ScenarioResult[] LeaveOut(ScenarioResult[] batch) => _seen is null ? batch : Array.FindAll(batch, IsNew);

    private bool IsNew(ScenarioResult result) =>
        _seen!.Add(UInt128.Parse(result.Scenario.Id, NumberStyles.HexNumber, CultureInfo.InvariantCulture));
}
