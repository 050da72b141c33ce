using Microsoft.AspNetCore.Http;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Dashboard;

/// <summary>/api/compare: two studies with their winners' curves, or two configurations.</summary>
internal sealed class CompareRoute(StudyRoutes studies) : IDisposable
{
    private readonly Jobs<byte[]> _jobs = new(mostKept: 50);

    public async Task Compare(HttpContext context)
    {
        var query = context.Request.Taking("a", "b", "a_configuration", "b_configuration");
        var (first, second) = (await SideIn(query, "a"), await SideIn(query, "b"));
        var key = $"{first.Study.Key} {first.Configuration} {second.Study.Key} {second.Configuration}";
        var isFinal = !first.Study.IsRunning && !second.Study.IsRunning;
        var job = _jobs.For(key, isFinal, first.Scenarios + second.Scenarios, job => Compare(first, second, job));
        await context.Response.SendWhenDone(job, json => json);
    }

    public void Dispose() => _jobs.Dispose();

    private static async Task<byte[]> Compare(Side first, Side second, Job<byte[]> job)
    {
        var (one, other) = (await Read(first, job), await Read(second, job));
        var areStudies = one.Results is not null && other.Results is not null;
        var differences = areStudies
            ? Comparison.Of(one.Results!, other.Results!)
            : Comparison.Of(one.View ?? throw NoWinner(first), other.View ?? throw NoWinner(second));
        var curves = ExcessCurves.Aligned(one.View?.Curves ?? new([], []), other.View?.Curves ?? new([], []));
        return Answers.Bytes(new
        {
            Of = areStudies ? "studies" : "configurations",
            A = Describe(first, one, curves.First),
            B = Describe(second, other, curves.Second),
            SharedDates = curves.AreShared,
            Differences = differences.Select(each => new { each.Part, each.Name, A = each.First, B = each.Second }),
        });
    }

    private static RunFailedException NoWinner(Side side) => new($"Study {side.Study.Id} has no ranked configuration.");

    private static async Task<Reading> Read(Side side, Job<byte[]> job)
    {
        var study = await StudyReader.Open(side.Study.HandleFor(job));
        return await StudyReader.Consistently([study], async () =>
        {
            if (side.Configuration is not { } number)
            {
                var results = await StudyJudge.Judge(study);
                return new Reading(
                    study.Outline, results, results.Best is { } best ? await ConfigurationView.Read(study, best.Number) : null);
            }

            var count = study.Outline.Sweep.ConfigurationCount;
            if (number > count)
            {
                throw new InputException($"Study {side.Study.Id} has only {Text.Count(count, "configuration")}.");
            }

            var view = await ConfigurationView.Read(study, number - 1);
            return new(study.Outline, null, view ?? throw new RunFailedException($"No seed of configuration {number} has ended yet."));
        });
    }

    private static object Describe(Side side, Reading read, ExcessCurves curves) => new
    {
        side.Study.Id,
        side.Study.Info.Name,
        Partial = read.Study.IsPartial,
        Configuration = read.View?.Result.Number + 1,
        Label = read.View is { } view ? read.Study.Sweep.Label(view.Result.Number) : null,
        IsWinner = side.Configuration is null,
        Seeds = read.View?.Result.Seeds.Completed,
        FailedSeeds = read.View?.Result.Failure?.Seeds ?? 0,
        RandomWindow = read.Study.Judged.RandomWindow is not null,
        Verdict = Verdicts.ToJson(read.Results is { } results ? VerdictNotes.Of(results, basis: "") : null),
        curves.Dates,
        Curves = curves.Seeds.Select(path => path.Select(value => Text.Round(value, 7))),
    };

    private async Task<Side> SideIn(IQueryCollection query, string name)
    {
        var id = query.Given(name) ?? throw new InputException("Give two studies' ids, as a and b.");
        return new((await studies.Latest(id)).View, query.Whole($"{name}_configuration", least: 1));
    }

    /// <param name="Study">Which.</param>
    /// <param name="Configuration">From 1; null for the whole study.</param>
    private sealed record Side(StudyView Study, int? Configuration)
    {
        public int Scenarios => Configuration is null ? Study.Info.Ended : 1;
    }

    private sealed record Reading(StudyOutline Study, StudyResults? Results, ConfigurationView? View);
}
