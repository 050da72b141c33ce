using System.Text.Json;

namespace Portfolio.Core.Settings;

/// <summary>Enum values as users type them: ActiveSet is active-set.</summary>
internal static class Choices
{
    public static string NameOf<T>(T value)
        where T : struct, Enum => Names<T>.All[Array.IndexOf(Names<T>.Values, value)];

    public static T Parse<T>(string setting, string text)
        where T : struct, Enum =>
        Array.IndexOf(Names<T>.All, text.Trim().Replace('_', '-').ToLowerInvariant()) is >= 0 and var index
            ? Names<T>.Values[index]
            : throw new InputException($"{setting} cannot be {Text.Quote(text)}. {Text.Suggest(text, Names<T>.All)}");

    private static class Names<T>
        where T : struct, Enum
    {
        public static readonly T[] Values = Enum.GetValues<T>();
        public static readonly string[] All = Array.ConvertAll(Values, value => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()));
    }
}
