using System.Diagnostics;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Peers;
using Portfolio.Silo.Embedded;

namespace Portfolio.Benchmarks.Studies;

/// <summary>Finished studies that share no scenario, in a store whose silo has not yet seen them.</summary>
/// <param name="Arguments">Point a command at it.</param>
internal sealed record FilledStore(string[] Arguments)
{
    public const int ScenariosInAStudy = Configurations * Seeds;

    /// <summary>The number of a study that has no project.</summary>
    public const int Loner = 0;

    /// <summary>The number of a study in a project of five, however many are stored.</summary>
    public const int Member = 1;

    private const int Configurations = 20;
    private const int Seeds = 10;
    private const int Workers = 2;
    private const int SubmittedAtOnce = 8;

    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(Assets: 100, Periods: 1));

    public static string NameOf(int number) => $"study-{number}";

    public static string IdOf(int number) => Study(number).Sweep.Plan.Id();

    public static async Task<FilledStore> InFolder(string folder, int studies)
    {
        await using var connection = await EmbeddedSilo.Start(folder, Workers);
        await Fill(connection, studies);
        return new(["--state", folder]);
    }

    public static async Task<FilledStore> InCluster(LocalCluster cluster, int studies)
    {
        // Only reads are timed, so the filling need not wait for the disk.
        await cluster.StartRedis("--appendonly", "no");
        var filler = await cluster.StartSilo(Workers);
        await using (var connection = await ClusterClient.Connect(new RedisAddress(cluster.Address), tls: null, CancellationToken.None))
        {
            await Fill(connection, studies);
        }

        // The silo that ran them has their grains in memory, and the larger store's has had longer to optimise its code.
        filler.Signal("TERM");
        await filler.Finish();
        await cluster.StartSilo(Workers);
        return new(["--cluster", cluster.Address]);
    }

    /// <summary>Of a whole command. <see cref="Measure.Command"/> polls too seldom for one so short.</summary>
    public double Seconds(string[] command)
    {
        var started = Stopwatch.GetTimestamp();
        using var run = new ChildProcess([.. ChildProcess.Portfolio, .. command, .. Arguments]);
        if (run.Finish().GetAwaiter().GetResult() != 0)
        {
            throw new InvalidOperationException(run.Messages);
        }

        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    private static async Task Fill(Connection connection, int studies)
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = SubmittedAtOnce };
        await Parallel.ForAsync(0, studies, options, async (number, _) => await Workload.Finish(connection, Study(number)));
        var stored = await StudyList.All(connection, CancellationToken.None);
        if (stored.Sum(study => study.Status!.Tally.Counted) != studies * ScenariosInAStudy)
        {
            throw new InvalidOperationException("The store does not list all that was submitted.");
        }
    }

    // With noise, each seed is a scenario of its own.
    private static LoadedStudy Study(int number)
    {
        var draft = new StudyDraft
        {
            Name = NameOf(number),
            Project = number % 2 == 1 ? $"project-{number / 10}" : null,
            Settings = { ["alpha_noise"] = "0.1" },
            Seeds = new(Seeds, [.. Enumerable.Range(Seeds * number, Seeds).Select(seed => (long)seed)]),
        };
        draft.Axes.Add(Workload.Lambdas(Configurations));
        return new LoadedStudy(draft.Plan(Market, new Dictionary<string, double>(), new Findings()).Sweep, Market);
    }
}
