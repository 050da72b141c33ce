using System.Text;
using Portfolio.Grains.Storage;
using Portfolio.Silo.Embedded;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;
using static Portfolio.Tests.Support.ReleasedStores;

namespace Portfolio.Tests.Client;

/// <summary>A state folder that the first release wrote.</summary>
public sealed class ReleasedStoreTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public ReleasedStoreTests() => UnpackInto(_scratch);

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Finished, "finished")]
    [InlineData(HalfDone, "half-done")]
    public async Task ListsAndExportsTheSameCells(string id, string name)
    {
        Assert.Contains($"{id}  {name}", (await OnStore("list")).Succeeded().Out, StringComparison.Ordinal);
        (await OnStore("export", id, "--out", _scratch["out"], "--weights")).Succeeded();
        AssertSameCells(_scratch[$"expected/{name}"], _scratch["out"]);
    }

    [Fact]
    public async Task TheSameCommandRunsTheHalfDoneStudyAgainAndSaysWhy()
    {
        Suite.OnlyIfFull();
        var run = (await OnStore("run", _scratch["half-done.yaml"], "--out", _scratch["out"], "--weights")).Succeeded();
        Assert.Contains($"study {HalfDone} had engine version 1", run.Messages, StringComparison.Ordinal);
        (await Run("run", _scratch["half-done.yaml"], "--out", _scratch["fresh"], "--weights", "--state", _scratch["empty"])).Succeeded();
        AssertSameResults(_scratch["fresh"], _scratch["out"]);
        (await OnStore("export", HalfDone, "--out", _scratch["old"], "--weights")).Succeeded();
        AssertSameCells(_scratch["expected/half-done"], _scratch["old"]);
    }

    [Fact]
    public async Task OpeningGivesEveryValueAChecksumAndDeletingLeavesNone()
    {
        (await OnStore("list")).Succeeded();
        using var folder = new StateFolder(_scratch["embedded"], isOwner: false);
        using var database = new StateDatabase(folder);
        var keys = await database.Keys("");
        Assert.NotEmpty(keys);
        await Assert.AllAsync(keys, async key => Assert.True(Checksum.Matches(key, (await database.Read(key))!.Bytes), key));
        (await OnStore("delete", Finished)).Succeeded();
        (await OnStore("delete", HalfDone)).Succeeded();
        Assert.Empty(await database.Keys(""));
    }

    [Theory]
    [InlineData("study/" + Finished, "\"Name\"")]
    [InlineData("scenario/", "!\u00E8")] // How the field with its periods starts.
    public async Task DamageFromBeforeChecksumsIsNamedWhereItCannotBeRead(string keyStart, string text)
    {
        using (var folder = new StateFolder(_scratch["embedded"], isOwner: true))
        using (var database = new StateDatabase(folder))
        {
            foreach (var key in await database.Keys(keyStart))
            {
                var (tag, bytes) = (await database.Read(key))!;
                bytes[bytes.AsSpan().IndexOf(Encoding.Latin1.GetBytes(text))] ^= 1;
                await database.TryWrite(key, tag, bytes, Purpose.Upkeep);
            }
        }

        Assert.Contains("is damaged", (await OnStore("export", Finished, "--out", _scratch["out"])).Messages, StringComparison.Ordinal);
        (await OnStore("delete", HalfDone)).Succeeded();
        (await OnStore("delete", Finished)).Succeeded();
    }

    private Task<Outcome> OnStore(params string[] args) => Run([.. args, "--state", _scratch["embedded"]]);
}
