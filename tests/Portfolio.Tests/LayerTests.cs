using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Portfolio.Tests;

/// <summary>In every project, a folder may use only those before it.</summary>
public sealed class LayerTests
{
    /// <summary>The empty name is the project's own folder.</summary>
    private static readonly Dictionary<string, string[]> Layers = new()
    {
        ["Core"] =
        [
            "", "Numerics", "Risk", "Markets", "Optimisation", "Settings", "Terms", "Rebalancing", "Backtests", "Statistics", "Analysis",
            "Studies", "Verdicts", "Storage", "Files", "Preparation", "Api",
        ],
        ["Grains"] =
        [
            "Contracts", "", "Storage", "Objects", "Records", "Supervision", "Telemetry", "Packs", "DataSets", "Scenarios", "Reports",
            "Crews", "Dispatch", "Studies",
        ],
        ["Silo"] = ["", "Workers", "Telemetry", "Hosting", "Objects", "Embedded", "Cluster"],
        ["Client"] = ["", "Connections", "Studies", "Api", "Terminal", "Rebalancing", "Report", "Export", "Dashboard", "Commands"],
    };

    [Theory]
    [InlineData("Core", "Portfolio.Core")]
    [InlineData("Grains", "Portfolio.Grains")]
    [InlineData("Silo", "Portfolio.Silo")]
    [InlineData("Client", "Portfolio.Client")]
    [InlineData("Client", "portfolio")]
    public void TypesUseOnlyTheFoldersBeforeTheirOwn(string project, string assembly)
    {
        var types = new ArchLoader().LoadAssembly(System.Reflection.Assembly.Load(assembly)).Build().Types;
        // The public API is in the root namespace, whatever it uses. Its files are checked below.
        var uses = types
            .Where(type => !IsOfThePublicApi(type))
            .SelectMany(type => type.Dependencies)
            .Select(use => (use, From: LayerOf(project, use.Origin), To: LayerOf(project, use.Target)))
            .Where(each => each.From >= 0 && each.To >= 0)
            .ToList();
        Assert.Contains(uses, each => each.From > each.To);
        Assert.Empty(uses.Where(each => each.From < each.To).Select(each => $"{each.use.Origin} uses {each.use.Target}").Distinct());
    }

    // A constant leaves no trace in the code that uses it.
    [Theory]
    [InlineData("Core")]
    [InlineData("Grains")]
    [InlineData("Silo")]
    [InlineData("Client")]
    public void FilesNameOnlyTheFoldersBeforeTheirOwn(string project)
    {
        var (root, layers) = (Path.Combine(SharedData.Checkout, project.ToLowerInvariant()), Layers[project]);
        var files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories).Where(path => Path.GetFileName(path) != "Program.cs");
        Assert.All(files, path =>
        {
            var parts = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar).Except(["Library"]).ToArray();
            var own = Array.IndexOf(layers, parts.Length > 1 ? parts[0] : "");
            Assert.True(own >= 0, $"{path} is in no layer.");
            var named = Regex.Matches(File.ReadAllText(path), $@"\b{project}\.(\w+)").Select(match => match.Groups[1].Value);
            Assert.DoesNotContain(named, folder => Array.IndexOf(layers, folder) > own);
        });
    }

    private static bool IsOfThePublicApi(IType type) => type.Visibility == Visibility.Public;

    // Negative outside the project.
    private static int LayerOf(string project, IType type) =>
        type.Namespace?.FullName.Split('.') is ["Portfolio", var name, .. var folders] && name == project
            ? Array.IndexOf(Layers[project], folders.FirstOrDefault(""))
            : -1;
}
