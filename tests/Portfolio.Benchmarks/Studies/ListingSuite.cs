using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

/// <summary>Whether <c>list</c> and <c>status</c> slow down as a store fills.</summary>
internal static class ListingSuite
{
    public const string Name = "listing";
    public const int UsualStudies = 1_000;
    public const int FewStudies = 10;

    private const int Rounds = 5;

    public static async Task Run(int studies)
    {
        using var scratch = new Scratch();
        Measure.Header(
            "Store", "Command", $"{FewStudies} studies, s",
            $"{studies:N0} studies of {studies * FilledStore.ScenariosInAStudy:N0} scenarios in all, s", "Ratio");
        var (small, large) = (await FilledStore.InFolder(scratch["few"], FewStudies), await FilledStore.InFolder(scratch["many"], studies));
        Compare("State folder", small, large);

        using LocalCluster few = ClusterIn(scratch["few-redis"]), many = ClusterIn(scratch["many-redis"]);
        Compare("Cluster", await FilledStore.InCluster(few, FewStudies), await FilledStore.InCluster(many, studies));
    }

    private static LocalCluster ClusterIn(string folder) => new(Directory.CreateDirectory(folder).FullName);

    private static void Compare(string store, FilledStore few, FilledStore many)
    {
        (string Label, string[] Arguments)[] commands =
        [
            ("`list`", ["list"]),
            ("`list --json`", ["list", "--json"]),
            ("`status ID`", ["status", FilledStore.IdOf(FilledStore.Loner)]),
            ("`status NAME`, in a project", ["status", FilledStore.NameOf(FilledStore.Member)]),
        ];
        foreach (var (label, arguments) in commands)
        {
            var seconds = Measure.InTurn(Rounds, () => few.Seconds(arguments), () => many.Seconds(arguments));
            Measure.Row(store, label, $"{seconds.Median(0):F2}", $"{seconds.Median(1):F2}", $"{seconds.Ratio(1, 0):F2}×");
        }
    }
}
