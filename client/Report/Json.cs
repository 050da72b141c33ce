using System.Text.Json;
using Portfolio.Core;

namespace Portfolio.Client.Report;

/// <summary>Pieces of the report's data. Each is turned to text at once, which is smaller than its objects and can be counted.</summary>
internal static class Json
{
    /// <summary>The default encoder escapes all that HTML gives meaning to.</summary>
    public static string Of<T>(T value) => JsonSerializer.Serialize(value);

    public static string Array(IEnumerable<string> pieces) => $"[{string.Join(',', pieces)}]";

    public static string Object(params IEnumerable<(string Name, string Piece)> members) => $"{{{string.Join(',', members.Select(member => $"\"{member.Name}\":{member.Piece}"))}}}";

    /// <summary>To more digits than the page shows, and far fewer than the tables keep.</summary>
    public static double? Short(double? value, int digits = 7) => value is { } number ? Text.Round(number, digits) : null;
}
