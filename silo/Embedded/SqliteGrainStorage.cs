using System.Globalization;
using Orleans.Storage;

namespace Portfolio.Silo.Embedded;

/// <summary>Grain storage in the state database, with a row's version as its ETag.</summary>
internal sealed class SqliteGrainStorage(StateDatabase database, IGrainStorageSerializer serializer) : IGrainStorage
{
    public Task ReadStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var row = database.Read(grainId.ToString());
        Mark(grainState, row?.Version ?? 0);
        if (row is var (_, value))
        {
            grainState.State = serializer.Deserialize<T>(new BinaryData(value));
        }

        return Task.CompletedTask;
    }

    public Task WriteStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        var version = VersionOf(grainState);
        Mark(grainState, database.TryWrite(grainId.ToString(), version, serializer.Serialize(grainState.State).ToArray()) ? version + 1 : throw Conflict(grainId));
        return Task.CompletedTask;
    }

    public Task ClearStateAsync<T>(string stateName, GrainId grainId, IGrainState<T> grainState)
    {
        Mark(grainState, !grainState.RecordExists || database.TryDelete(grainId.ToString(), VersionOf(grainState)) ? 0 : throw Conflict(grainId));
        return Task.CompletedTask;
    }

    private static long VersionOf<T>(IGrainState<T> state) => long.Parse(state.ETag ?? "0", CultureInfo.InvariantCulture);

    private static void Mark<T>(IGrainState<T> state, long version) => (state.RecordExists, state.ETag) = (version > 0, version.ToString(CultureInfo.InvariantCulture));

    private static InconsistentStateException Conflict(GrainId grainId) => new($"{grainId} was written by another activation.");
}
