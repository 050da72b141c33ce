using System.Text.Json.Nodes;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>A stored study at one moment, with its project's record.</summary>
internal sealed record StudyView(ListedStudy Listed, ProjectRecord? Project, Connection Connection)
{
    public StudyInfo Info { get; } = new(Listed, Connection);

    public string Id => Listed.Id;

    /// <summary>Null when its record is damaged.</summary>
    public StudyStatus? Status => Listed.Status;

    public bool IsRunning => Info.State is StudyState.Running or StudyState.Retrying;

    /// <summary>See <see cref="VerdictNote.Basis"/>.</summary>
    public string Basis => field ??= Status is null ? Id : VerdictNotes.BasisOf([Status], Project);

    /// <summary>What is made from its results is kept under this. A running study's changes too often to be part of it.</summary>
    public string Key => IsRunning ? $"{Id} running {Status!.Submitted.UtcTicks} {Status.Retries}" : Basis;

    public static async Task<StudyView> Read(Connection connection, string id, CancellationToken stop)
    {
        var isId = id.Length is > 0 and <= 64 && id.All(char.IsAsciiHexDigitLower);
        if (!isId || await StudyList.Stored(connection, [id], stop) is not [{ Status: not { Phase: StudyPhase.Retired } } listed])
        {
            throw new NotFoundException(
                $"There is no study {Core.Text.Quote(id)} in {connection.Place}. An address needs the whole id. It may have been deleted.");
        }

        var project = listed.Status?.Facts.Project is { } name ? await new ProjectHandle(connection, name, stop).TryRead() : null;
        return new(listed, project, connection);
    }

    public StudyHandle HandleFor<T>(Job<T> job) => new(Connection, Id, job.Stop) { OnRead = job.NoteRead };

    /// <summary>What 'list --json' gives, and more.</summary>
    public JsonObject ToJson(VerdictNote? verdict)
    {
        var json = StudyJson.Of(Info, !Connection.IsEmbedded);
        foreach (var name in (string[])["name", "seconds_left", "leader"])
        {
            json.TryAdd(name, null);
        }

        json["scenarios_ended"] = Info.Ended;
        json["scenarios_reused"] = Status?.Tally.Reused;
        json["finished"] = Info.State == StudyState.Finished ? Status!.Finished : null;
        json["verdict"] = Verdicts.ToJson(verdict);
        json["problem"] = Answers.Safe(Info.Damage ?? Status?.Problem);
        return json;
    }
}
