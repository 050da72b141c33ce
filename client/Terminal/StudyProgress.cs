using Portfolio.Grains.Contracts;
using Spectre.Console;
using Text = Portfolio.Core.Text;

namespace Portfolio.Client.Terminal;

/// <summary>Shows a running study: as a bar with the time remaining on a terminal, and as a line now and then elsewhere.</summary>
internal static class StudyProgress
{
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan EventInterval = TimeSpan.FromMilliseconds(200);

    /// <param name="streams">Where to show it.</param>
    /// <param name="watch">Follows the study to its end, and reports each status on the way.</param>
    public static Task<T> Show<T>(Streams streams, Func<Action<StudyStatus>, Task<T>> watch) =>
        streams is { IsInteractive: true, IsJson: false } ? AsBar(streams, watch) : AsLines(streams, watch);

    private static string Count(StudyStatus status) => $"{status.Tally.Counted:N0} of {Text.Count(status.Scenarios, "scenario")}";

    private static Task<T> AsBar<T>(Streams streams, Func<Action<StudyStatus>, Task<T>> watch)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(streams.Messages), Interactive = InteractionSupport.Yes, Ansi = AnsiSupport.Yes, Enrichment = { UseDefaultEnrichers = false } });
        console.Profile.Width = console.Profile.Width > 0 ? console.Profile.Width : 80;
        return console.Progress().Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn()).StartAsync(context =>
        {
            ProgressTask? task = null;
            return watch(status =>
            {
                // Work that was already stored must not count towards the speed.
                task ??= context.AddTask(Count(status), new ProgressTaskSettings { AutoStart = false, MaxValue = 1 });
                (task.Description, task.Value) = (Count(status), status.Progress);
                if (!task.IsStarted)
                {
                    task.StartTask();
                }
            });
        });
    }

    private static void Write(Streams streams, StudyStatus status, double? secondsLeft)
    {
        streams.Event("progress", () => new()
        {
            ["id"] = status.Id,
            ["scenarios"] = status.Scenarios,
            ["ended"] = status.Tally.Counted,
            ["failed"] = status.Tally.Failed,
            ["share"] = status.Progress,
            ["seconds_left"] = secondsLeft,
        });
        if (!streams.IsJson)
        {
            var left = secondsLeft is { } seconds ? $", about {TimeSpan.FromSeconds(seconds):c} left" : "";
            streams.Status($"{Count(status)} ({Math.Floor(100 * status.Progress)}% of all periods){left}");
        }
    }

    private static Task<T> AsLines<T>(Streams streams, Func<Action<StudyStatus>, Task<T>> watch)
    {
        var clock = TimeProvider.System;
        (long Time, double Progress)? first = null;
        var lastLine = 0L;
        return watch(status =>
        {
            first ??= (clock.GetTimestamp(), status.Progress);
            if (lastLine == 0 || clock.GetElapsedTime(lastLine) >= (streams.IsJson ? EventInterval : LineInterval) || !status.IsAtWork)
            {
                var speed = (status.Progress - first.Value.Progress) / clock.GetElapsedTime(first.Value.Time).TotalSeconds;
                Write(streams, status, status.IsAtWork && speed > 1e-7 ? Math.Ceiling((1 - status.Progress) / speed) : null);
                lastLine = clock.GetTimestamp();
            }
        });
    }
}
