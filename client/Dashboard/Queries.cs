using Microsoft.AspNetCore.Http;
using Portfolio.Core;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Dashboard;

/// <summary>Reads a request's parameters as flags are read, so that their errors have the same form.</summary>
internal static class Queries
{
    /// <summary>Null for one that is missing or blank.</summary>
    public static string? Given(this IQueryCollection query, string name) =>
        query[name].FirstOrDefault()?.Trim() is { Length: > 0 } text ? text : null;

    public static int? Whole(this IQueryCollection query, string name, int least, int most = int.MaxValue) =>
        query.Given(name) is { } text ? (int?)new NumberRange(least, most, IsWhole: true).Parse(name, text) : null;

    /// <summary>Refuses any other parameter, since a filter that is ignored gives a list that looks right.</summary>
    public static IQueryCollection Taking(this HttpRequest request, params string[] names)
    {
        if (request.Query.Keys.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"There is no parameter {Text.Quote(unknown)}. This route takes {Text.List(names)}.");
        }

        return request.Query;
    }

    public static string StudyId(this HttpContext context) => (string)context.Request.RouteValues["id"]!;
}
