using System.Text.Json.Nodes;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>Verdicts in brief: those that are stored, or else worked out here for whoever looks, and kept in memory.</summary>
internal sealed class Verdicts : IDisposable
{
    private readonly Jobs<VerdictNote?> _jobs = new(mostKept: 20_000);

    public static JsonObject? ToJson(VerdictNote? verdict)
    {
        if (verdict is null)
        {
            return null;
        }

        var json = StudyJson.Of(verdict)!;
        (json["tone"], json["headline"]) = (verdict.Tone, verdict.Headline);
        return json;
    }

    /// <summary>Null unless it has finished, and until it has been judged.</summary>
    public VerdictNote? Of(StudyView study)
    {
        if (study is not { Info.State: StudyState.Finished, Status: { } status })
        {
            return null;
        }

        return Known(status.Verdict, study.Basis, status.Scenarios, job => study.HandleFor(job).VerdictInBrief(status));
    }

    /// <summary>Null while one of its studies is at work, and until it has been judged.</summary>
    public VerdictNote? Of(ProjectView project)
    {
        if (project.Basis is not { } basis)
        {
            return null;
        }

        var scenarios = project.Members.Sum(member => member.Info.Ended);
        return Known(project.Record.Verdict, basis, scenarios, job =>
            new ProjectHandle(project.Members[0].Connection, project.Name, job.Stop).VerdictInBrief(), kind: "project ");
    }

    public void Dispose() => _jobs.Dispose();

    private VerdictNote? Known(
        VerdictNote? stored, string basis, int scenarios, Func<Job<VerdictNote?>, Task<VerdictNote?>> judge, string kind = "")
    {
        if (stored?.Basis == basis)
        {
            return stored;
        }

        var result = _jobs.For(kind + basis, isFinal: true, scenarios, judge).Result;
        if (result.Exception?.InnerException is { } failure && Answers.RefusalFor(failure) is var (_, message))
        {
            return new(basis, "unreadable", PValue: null, Trials: 0) { Tone = "bad", Headline = Answers.Safe(message)! };
        }

        return result.IsCompletedSuccessfully ? result.Result : null;
    }
}
