namespace Portfolio.Core;

/// <summary>Reads a flag that is written as a word.</summary>
internal static class FlagText
{
    public const string True = "true";
    public const string False = "false";

    /// <summary>Null when the text is no word for either.</summary>
    public static bool? Read(string text) => text.ToLowerInvariant() switch
    {
        "true" or "yes" or "y" or "t" => true,
        "false" or "no" or "n" or "f" => false,
        _ => null,
    };

    /// <summary>The value of a setting that is true or false.</summary>
    /// <param name="name">The setting's.</param>
    /// <param name="text">As it was typed.</param>
    /// <param name="advice">Ends the message for any other value.</param>
    public static bool OfSetting(string name, string text, string advice = "") => text.Trim().ToLowerInvariant() switch
    {
        "on" or "1" => true,
        "off" or "0" => false,
        var word => Read(word) ?? throw new InputException($"{name} is {Text.Quote(text)}, and must be true or false. {advice}".TrimEnd()),
    };
}
