namespace Portfolio.Core;

/// <summary>Reads a flag that is written as a word.</summary>
internal static class FlagText
{
    /// <summary>Null when the text is no word for either.</summary>
    public static bool? Read(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "y" or "t" => true,
        "false" or "no" or "n" or "f" => false,
        _ => null,
    };
}
