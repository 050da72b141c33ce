using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>A state folder on a small disk of its own, and files that meet the limit on their size.</summary>
public sealed class FullDiskTests : IDisposable
{
    // Each command's output and exit code are kept under its first word.
    private const string Prelude = """
        mkdir disk && mount -t tmpfs -o size=16m small disk || exit 77
        try() { name=$1; shift; $PORTFOLIO "$@" --state disk/state > $name.out 2> $name.err; echo $? > $name.code; }
        fill() { cat /dev/zero > disk/filler 2> /dev/null; }
        room() { stat -f -c %a disk > $1; }

        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("rm disk/state/reserve")]
    public async Task StudiesAreReadAndDeletedWhenSomethingElseHasFilledTheDisk(string asAnEarlierReleaseLeftIt)
    {
        await OnASmallDisk($"""
            try first run first.yaml --out first
            try second run second.yaml --out second
            {asAnEarlierReleaseLeftIt}
            fill
            try list list
            try export export second --out again
            try refused run second.yaml --seeds 40 --out refused
            try delete delete first
            room after
            try kept export second --out kept
            """);
        Assert.Contains("first", Of("list").Succeeded().Out, StringComparison.Ordinal);
        Of("refused").FailedWith(1, "disk", "is full", "portfolio delete");
        Assert.All(["export", "delete", "kept"], name => Of(name).Succeeded());
        Assert.NotEqual("0", File.ReadAllText(_scratch["after"]).Trim());
        var periods = File.ReadAllText(_scratch["second/periods.csv"]);
        Assert.All(["again", "kept"], name => Assert.Equal(periods, File.ReadAllText(_scratch[$"{name}/periods.csv"])));
    }

    [Fact]
    public async Task AStudyThatHasFilledTheDiskIsDeleted()
    {
        await OnASmallDisk("""
            try filling run first.yaml --seeds 2000 --out filling
            fill
            try status status first
            try delete delete first
            try second run second.yaml --out second
            """);
        Of("filling").FailedWith(1, "is full");
        Assert.All(["status", "delete", "second"], name => Of(name).Succeeded());
    }

    [Fact]
    public async Task AFileThatMeetsTheLimitOnItsSizeIsAPlainError()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "It needs ulimit.");
        // The runtime keeps its own code in a file unless told otherwise, and could not start.
        using var process = new ChildProcess(
            ["sh", "-c", "ulimit -f 100; exec \"$@\"", "sh", .. ChildProcess.Portfolio, "generate", "--out", _scratch["data"]],
            [("DOTNET_EnableWriteXorExecute", "0")]);
        (await process.Finished()).FailedWith(1, "ulimit -f");
        Assert.Empty(Directory.GetFiles(_scratch["data"]));
    }

    private Outcome Of(string name) => new(
        int.Parse(File.ReadAllText(_scratch[$"{name}.code"]), null),
        File.ReadAllText(_scratch[$"{name}.out"]),
        File.ReadAllText(_scratch[$"{name}.err"]));

    private async Task OnASmallDisk(string script)
    {
        Suite.OnlyIfFull();
        Require("unshare");
        (await Run("generate", "--assets", "50", "--periods", "60", "--out", _scratch["data"])).Succeeded();
        foreach (var (name, seeds) in new[] { ("first", 30), ("second", 1) })
        {
            _scratch.Write($"{name}.yaml", $"data: data\nseeds: {seeds}\nsettings: {{{StudyBench.Limits}, alpha_noise: 0.{seeds}}}");
        }

        using var shell = new ChildProcess(
            ["unshare", "--map-root-user", "--mount", "sh", "-c", Prelude + script],
            [("PORTFOLIO", string.Join(' ', ChildProcess.Portfolio))],
            _scratch.Root);
        Assert.SkipWhen(await shell.Finish() != 0, $"This user may not mount a disk of its own. {shell.Messages}");
    }
}
