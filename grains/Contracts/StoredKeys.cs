namespace Portfolio.Grains.Contracts;

/// <summary>The keys that are known beyond the grains that own them.</summary>
internal static class StoredKeys
{
    public const string DataSets = "data-set";
    public const string Scenarios = "scenario";
    public const string Studies = "study";

    public static string OfDataSet(string hash) => $"{DataSets}/{hash}";

    public static string OfScenario(string id) => $"{Scenarios}/{id}";
}
