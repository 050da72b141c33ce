using CsCheck;
using Portfolio.Client.Connections;
using Portfolio.Client.Export;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>A study that is quick to solve, and the commands on it.</summary>
internal sealed class SmallStudy
{
    private readonly LoadedStudy _loaded;
    private readonly Lazy<Dictionary<string, byte[]>> _undisturbed;

    public SmallStudy(Market market, int seeds, params string[] lambdas)
        : this(market, new StudyDraft { Seeds = new(seeds), Axes = { Axis.Of("lambda", lambdas) }, Settings = { ["alpha_noise"] = "2" } })
    {
    }

    public SmallStudy(Market market, StudyDraft draft)
    {
        Markets.PapersLimits.ToList().ForEach(limit => draft.Fix(limit, Setting.Off));
        _loaded = new LoadedStudy(draft.Plan(market, new Dictionary<string, double>(), new Findings()).Sweep, market);
        _undisturbed = new(RunUndisturbed);
        Id = Sweep.Plan.Id();
    }

    public string Id { get; }

    public Sweep Sweep => _loaded.Sweep;

    /// <summary>Its files when nothing else happens. Not to be asked for inside another simulation.</summary>
    public Dictionary<string, byte[]> Undisturbed => _undisturbed.Value;

    public StudyHandle In(Connection connection, CancellationToken stop = default) => new(connection, Id, stop);

    /// <summary>In chunks so small that its data has several.</summary>
    public Task<StudyHandle> Submit(Connection connection, Action<string>? warn = null, CancellationToken stop = default) =>
        new Submission(connection, _loaded, stop) { ChunkBytes = 200 * Sweep.Plan.PeriodCount, Warn = warn ?? Assert.Fail }.Run();

    public async Task<StudyStatus?> Run(Connection connection, Action<string>? warn = null, CancellationToken stop = default) =>
        await (await Submit(connection, warn, stop)).Watch(_ => { });

    public async Task<Dictionary<string, byte[]>> Export(Connection connection, CancellationToken stop = default)
    {
        using var scratch = new Scratch();
        using var output = new OutputFolder(scratch.Root);
        var request = new ExportRequest(scratch.Root, WithWeights: true);
        await new StudyExport(In(connection, stop), request, new Streams(TextWriter.Null, TextWriter.Null)).WriteTo(output);
        return Directory.GetFiles(scratch.Root).ToDictionary(path => Path.GetFileName(path), File.ReadAllBytes);
    }

    public void AssertWhole(Dictionary<string, byte[]> files) =>
        Assert.All(Undisturbed, file => Assert.True(file.Value.AsSpan().SequenceEqual(files[file.Key]), $"{file.Key} of {Id} differs."));

    /// <summary>Whole, or else marked partial and with none but the right rows.</summary>
    public void AssertRight(Dictionary<string, byte[]> files)
    {
        if (files["study.json"].AsSpan().IndexOf("\"partial\": true"u8) < 0)
        {
            AssertWhole(files);
            return;
        }

        Assert.All(["summary.csv", "periods.csv", "weights.csv"], name => Assert.Empty(Lines(files[name]).Except(Lines(Undisturbed[name]))));

        static string[] Lines(byte[] table) => System.Text.Encoding.UTF8.GetString(table).Split('\n');
    }

    private Dictionary<string, byte[]> RunUndisturbed()
    {
        var (cluster, files) = (new SimulatedCluster(new PCG(1, 1), silos: 1), new Dictionary<string, byte[]>());
        cluster.Timeline.Run(async () =>
        {
            Assert.Equal(0, (await Run(cluster.Connection))!.Tally.Failed);
            files = await Export(cluster.Connection);
        });
        return files;
    }
}
