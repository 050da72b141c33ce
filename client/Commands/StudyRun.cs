using Portfolio.Client.Connections;
using Portfolio.Client.Export;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Commands;

/// <summary>What run and resume do with a study: submit it, follow it, and write its results.</summary>
internal sealed class StudyRun(LoadedStudy study, ExportRequest request, Streams streams)
{
    public const string NoDetaching = "--detach needs --cluster: an embedded silo stops when this command does.";

    private readonly DateTimeOffset _started = DateTimeOffset.UtcNow;

    public static string UsualFolder(string studyId) => Path.Combine("results", studyId);

    public static void Announce(Sweep sweep, bool isOnCluster, Streams streams) => streams.Event("plan", () => new()
    {
        ["id"] = sweep.Plan.Id(),
        ["scenarios"] = sweep.ScenarioCount,
        ["configurations"] = sweep.ConfigurationCount,
        ["seeds"] = sweep.Plan.Seeds.Count,
        ["periods"] = sweep.Plan.PeriodCount,
        ["on_cluster"] = isOnCluster,
        ["stresses"] = sweep.Stressed.Count,
    });

    /// <summary>Shows its progress until it is no longer at work. Null when it has been deleted.</summary>
    public static async Task<StudyStatus?> Follow(StudyHandle handle, Streams streams, Action<StudyStatus>? note = null)
    {
        try
        {
            return await StudyProgress.Show(streams, show => handle.Watch(show + TellVisitors + note));
        }
        catch (OperationCanceledException) when (handle.Cancellation.IsCancellationRequested && !handle.Connection.IsEmbedded)
        {
            throw new DetachedException(handle.Id);
        }

        void TellVisitors(StudyStatus status) =>
            handle.Connection.Local?.Announce(new LiveRun(status.Id, status.Progress, status.SecondsLeft));
    }

    /// <summary>Gives the exit code. With no output, it only submits the study and prints its id.</summary>
    public async Task<int> On(Connection connection, OutputFolder? output, CancellationToken stop)
    {
        while (true)
        {
            var submission = new Submission(connection, study, stop) { Warn = streams.Warning, OnLooked = SayWhetherAttached };
            var handle = await submission.Run();
            if (output is null)
            {
                streams.Out.WriteLine(handle.Id);
                return ExitCode.Success;
            }

            var epoch = submission.Epoch;
            try
            {
                return await Finish(handle, output, status => epoch = status.Epoch);
            }
            catch (Exception failure) when (Failovers.MayExplain(failure))
            {
                var now = await Failovers.Epoch(connection, stop);
                if (now == submission.Epoch || await WasStoppedOnPurpose(handle, cameThrough: now == epoch))
                {
                    throw;
                }

                streams.Warning($"Redis has failed over and no longer has all of study {handle.Id}, so this command submits it again.");
            }
        }
    }

    private async Task<bool> WasStoppedOnPurpose(StudyHandle handle, bool cameThrough)
    {
        if ((await StudyList.Stored(handle.Connection, [handle.Id], handle.Cancellation)) is [{ Status: { } status }])
        {
            return status.Phase is StudyPhase.Cancelled or StudyPhase.Deleting or StudyPhase.Retired;
        }

        var deletions = await handle.Call(handle.Connection.Grains.GetGrain<ICatalogGrain>(0).Deletions);
        return cameThrough || deletions.Any(deletion => deletion.StudyId == handle.Id && deletion.Deed.At > _started);
    }

    private async Task<int> Finish(StudyHandle handle, OutputFolder output, Action<StudyStatus> note)
    {
        var (plan, scenarios) = (study.Sweep.Plan, Text.Count(study.Sweep.ScenarioCount, "scenario"));
        streams.Status($"Study {handle.Id} ({plan.Name}): {scenarios} of {Text.Count(plan.PeriodCount, "period")}.");
        var status = await Follow(handle, streams, note) ?? throw handle.Gone();
        Array.ForEach(status.Mended, damage => streams.Warning($"{damage} This run makes it again."));
        if (status.Phase != StudyPhase.Finished)
        {
            var who = status.History is [.., { Kind: DeedKind.Cancelled } deed] ? $" by {deed.By}" : "";
            throw new RunFailedException($"Study {handle.Id} was cancelled{who}. Run it again to go on, or export what is finished.");
        }

        var results = await new StudyExport(handle, request, streams) { Markets = study.Markets, MustBeWhole = true }.WriteTo(output);
        return results.Failed > 0 ? ExitCode.Failed : ExitCode.Success;
    }

    private void SayWhetherAttached(bool isAttached)
    {
        streams.Event("submitting", () => new() { ["id"] = study.Sweep.Plan.Id(), ["attached"] = isAttached });
        if (isAttached)
        {
            streams.Status("The cluster is already running this study, so this command only follows it.");
        }
    }
}
