namespace Portfolio.Grains.Contracts;

/// <summary>The keys that a client also names, when what they hold is damaged.</summary>
internal static class StoredKeys
{
    public const string DataSets = "data-set";
    public const string Scenarios = "scenario";

    public static string OfDataSet(string hash) => $"{DataSets}/{hash}";

    public static string OfScenario(string id) => $"{Scenarios}/{id}";
}
