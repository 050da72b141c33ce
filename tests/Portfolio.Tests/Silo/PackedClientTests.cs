using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>examples/sweep-client, built outside the checkout from the packages alone.</summary>
[Collection(nameof(Alone))]
public sealed class PackedClientTests : ClusterTest
{
    private static readonly string Dotnet = ChildProcess.Portfolio[0];

    [Fact]
    public async Task TheExampleGetsTheCommandsNumbersWithNoServerPackage()
    {
        await Task.WhenAll(Cluster.StartSilo(workers: 2), BuildExample());
        var packages = Names(Scratch["example/obj/project.assets.json"], "libraries");
        Assert.Contains(packages, name => name.StartsWith("Microsoft.Orleans.Client/", StringComparison.Ordinal));
        // Orleans.Runtime does come, since Microsoft's packages for Redis and TLS serve silos too.
        Assert.All(packages, name => Assert.DoesNotMatch("(?i)Orleans.Server|SQLite|AWS|Portfolio.Grains|Portfolio.Silo", name));

        // Unlike the command, a user's program has a culture. This one writes 0,25.
        using var example = new ChildProcess(
            [Dotnet, Scratch["built/SweepClient.dll"]], [("PORTFOLIO_CLUSTER", Cluster.Address), ("LC_ALL", "de_DE.UTF-8")]);
        var printed = Rows(Scratch.Write("printed.csv", (await example.Finished()).Succeeded().Out));

        var expected = await CommandsRows();
        var id = (string)JsonNode.Parse(File.ReadAllText(Scratch["out/study.json"]))!["id"]!;
        Assert.Contains($"{id}: Finished, 12 of 12", example.Messages, StringComparison.Ordinal);
        Assert.Equal(6, printed.Count);
        Assert.All(printed.Zip(expected.OrderBy(row => row.Number("rank"))), pair =>
            Assert.All(pair.First.Keys, column => Assert.Equal(pair.Second.Number(column), pair.First.Number(column))));
    }

    private static List<string> Names(string assetsFile, string section) =>
        [.. JsonNode.Parse(File.ReadAllText(assetsFile))![section]!.AsObject().Select(entry => entry.Key)];

    private static string InCheckout(string path) => Path.Combine(SharedData.Checkout, path);

    private static async Task RunDotnet(string folder, params string[] args)
    {
        using var process = new ChildProcess([Dotnet, .. args, "--disable-build-servers"], folder: folder);
        Assert.True(await process.Finish() == 0, process.Out + process.Messages);
    }

    // On a silo of its own, so that it shares no stored result with the example.
    private async Task<List<Dictionary<string, string>>> CommandsRows()
    {
        (await Run("generate", "--assets", "200", "--periods", "26", "--out", Scratch["data"])).Succeeded();
        var study = Scratch.Write("study.yaml", """
            name: sweep-client
            data: data
            settings: {alpha_noise: 0.25}
            sweep: {lambda: [1, 5, 25], turnover_penalty: [0.001, 0.005]}
            seeds: 2
            """);
        (await Run("run", study, "--state", Scratch["state"], "--out", Scratch["out"])).Succeeded();
        return Rows(Scratch["out/configurations.csv"]);
    }

    private async Task BuildExample()
    {
        await Pack();
        foreach (var file in Directory.GetFiles(InCheckout("examples/sweep-client")))
        {
            Scratch.Write($"example/{Path.GetFileName(file)}", File.ReadAllBytes(file));
        }

        // It is not in the solution, so this build holds it to the rules of dotnet format.
        var rules = File.ReadAllText(InCheckout(".editorconfig"));
        Scratch.Write("example/.editorconfig", $"{rules}\n[*.cs]\ndotnet_diagnostic.IDE0055.severity = warning\n");
        NuGetConfig().Save(Scratch["example/nuget.config"]);
        await RunDotnet(
            Scratch["example"], "build", "-o", Scratch["built"], $"-p:RestorePackagesPath={Scratch["packages"]}",
            "-p:EnforceCodeStyleInBuild=true", "-p:GenerateDocumentationFile=true");
    }

    // What is already built, with nothing written in the checkout.
    private Task Pack()
    {
        string[] projects =
            ["core/Portfolio.Core.csproj", "grains/Contracts/Portfolio.Contracts.csproj", "client/Library/Portfolio.Client.Library.csproj"];
        var solution = new { path = InCheckout("Portfolio.Orleans.sln"), projects };
        var filter = Scratch.Write("packed.slnf", JsonSerializer.Serialize(new { solution }));
        var configuration = GetType().Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        return RunDotnet(
            SharedData.Checkout, "pack", filter, "--no-build", "-c", configuration,
            $"-p:PackageOutputPath={Scratch["feed"]}", $"-p:NuspecOutputPath={Scratch["nuspecs"]}");
    }

    // NuGet's cache is only a source, and only of others' packages. So it gives no stale one of ours, and is given none.
    private XElement NuGetConfig()
    {
        var caches = Names(InCheckout("artifacts/obj/Portfolio.Client.Library/project.assets.json"), "packageFolders");
        (string Key, string Folder, string Pattern)[] sources =
            [("packed", Scratch["feed"], "Portfolio.*"), .. caches.Select((folder, place) => ($"cache{place}", folder, "*"))];
        return new XElement(
            "configuration",
            Only("fallbackPackageFolders", []),
            Only("packageSources", sources.Select(source =>
                new XElement("add", new XAttribute("key", source.Key), new XAttribute("value", source.Folder)))),
            Only("packageSourceMapping", sources.Select(source => new XElement(
                "packageSource", new XAttribute("key", source.Key), new XElement("package", new XAttribute("pattern", source.Pattern))))));

        static XElement Only(string section, IEnumerable<XElement> entries) => new(section, new XElement("clear"), entries);
    }
}
