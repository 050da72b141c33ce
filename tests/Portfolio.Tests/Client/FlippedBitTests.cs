using Portfolio.Tests.Support;

namespace Portfolio.Tests.Client;

/// <summary>One bit of a state database is flipped. The export is right or names the damage, and running the study again mends it.</summary>
public sealed class FlippedBitTests : IDisposable
{
    private const int PageBytes = 16384;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(false, 40)]
    [InlineData(true, 20)]
    public async Task InAStateDatabase(bool aimsAtStructure, int flips)
    {
        var trial = new DamageTrial(_scratch, args => Commands.Run([.. args, "--state", _scratch["state"]]));
        await trial.RunUndisturbed();
        var whole = File.ReadAllBytes(_scratch["state/state.db"]);
        var targets = aimsAtStructure ? StructureOf(whole) : [.. Enumerable.Range(0, whole.Length)];
        await Seeded.Cases(Suite.Share(flips), async random =>
        {
            byte[] damaged = [.. whole];
            damaged[random.OneOf(targets)] ^= (byte)(1 << random.Between(0, 7));
            Directory.Delete(_scratch["state"], recursive: true);
            _scratch.Write("state/state.db", damaged);
            // A header or a schema that SQLite cannot read leaves nothing to mend.
            if (await trial.Export() is { ExitCode: not 0 } export && !export.Messages.Contains("not a state database", StringComparison.Ordinal))
            {
                await trial.Mend();
            }
        });
        Assert.True(trial.Named > 0);
        TestContext.Current.TestOutputHelper?.WriteLine($"{trial.Named} named, and the rest harmless.");
    }

    // The start of each page, and the bytes around each key.
    private static int[] StructureOf(byte[] database)
    {
        string[] kinds = ["study/", "report/", "scenario/", "outcome-page/", "data-set/", "data-chunk/", "CREATE", "TEXT PRIM", "value BLOB"];
        var text = System.Text.Encoding.Latin1.GetString(database);
        var keys = Enumerable.Range(8, text.Length - 40).Where(at => kinds.Any(kind => string.CompareOrdinal(text, at, kind, 0, kind.Length) == 0));
        var pages = Enumerable.Range(0, database.Length / PageBytes).SelectMany(page => Enumerable.Range(page * PageBytes, page == 0 ? 112 : 24));
        return [.. pages, .. keys.SelectMany(at => Enumerable.Range(at - 8, 24))];
    }
}
