using System.Text.Json;
using Portfolio.Core.Studies;

namespace Portfolio.Core.Storage;

/// <summary>A study's plan is stored as its own JSON.</summary>
internal static class PlanCodec
{
    public static StudyPlan Read(string json)
    {
        var plan = JsonSerializer.Deserialize<StudyPlan>(json)!;
        StoredFormat.Check(plan.Format, "study");
        return plan;
    }
}
