using Microsoft.AspNetCore.Http;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Dashboard;

/// <summary>Reads a request's parameters as flags are read, so that their errors have the same form.</summary>
internal static class Queries
{
    /// <summary>Null for one that is missing or blank.</summary>
    public static string? Given(this IQueryCollection query, string name) => query[name].FirstOrDefault()?.Trim() is { Length: > 0 } text ? text : null;

    public static int? Whole(this IQueryCollection query, string name, int least, int most = int.MaxValue) =>
        query.Given(name) is { } text ? (int?)new NumberRange(least, most, IsWhole: true).Parse(name, text) : null;

    public static string StudyId(this HttpContext context) => (string)context.Request.RouteValues["id"]!;
}
