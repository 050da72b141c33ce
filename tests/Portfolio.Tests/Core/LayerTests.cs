using System.Text.RegularExpressions;

namespace Portfolio.Tests.Core;

public sealed partial class LayerTests
{
    private static readonly string[] Layers =
    [
        "", "Numerics", "Risk", "Markets", "Optimisation", "Settings", "Terms", "Rebalancing", "Backtests", "Statistics", "Analysis",
        "Studies", "Verdicts", "Storage", "Files", "Preparation", "Api",
    ];

    private static readonly string Root = Path.Combine(SharedData.Checkout, "core");

    [Fact]
    public void EachFolderOfCoreUsesOnlyThoseBeforeIt() => Assert.All(Directory.GetFiles(Root, "*.cs", SearchOption.AllDirectories), path =>
    {
        var own = Array.IndexOf(Layers, Path.GetRelativePath(Root, path).Split(Path.DirectorySeparatorChar) is [var folder, _, ..] ? folder : "");
        Assert.True(own >= 0, $"{path} is in no layer.");
        var used = FolderNames().Matches(File.ReadAllText(path)).Select(match => match.Groups[1].Value);
        Assert.DoesNotContain(used, folder => Array.IndexOf(Layers, folder) > own);
    });

    // A type of another folder can be reached only by a using directive or a qualified name.
    [GeneratedRegex(@"\bCore\.(\w+)")]
    private static partial Regex FolderNames();
}
