using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Portfolio.Core;
using Portfolio.Core.Settings;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>/api/studies and /api/projects.</summary>
internal sealed class ListRoutes(Feed<StudyListing> listing, Verdicts verdicts)
{
    private const int UsualLimit = 100;

    /// <summary>Each study's and project's JSON, for as long as it has not changed.</summary>
    private readonly ConditionalWeakTable<object, Row> _rows = [];

    public async Task Studies(HttpContext context)
    {
        var query = context.Request.Taking("owner", "project", "tag", "state", "search", "limit", "offset");
        var filter = new StudyFilter
        {
            Owner = query.Given("owner"),
            Project = query.Given("project"),
            Tags = [.. query["tag"].OfType<string>().Where(tag => tag.Length > 0)],
            State = query.Given("state") is { } state ? Choices.Parse<StudyState>("state", state) : null,
        };
        var (words, studies) = (query.Given("search"), (await listing.Latest()).Studies);
        var hasFilter = query.Keys.Any(key => key is not ("limit" or "offset"));
        var admitted = hasFilter ? studies.FindAll(study => filter.Admits(study.Info) && Mentions(study.Info, words)) : studies;
        await SendPage(context, admitted, study => JsonOf(study, verdicts.Of(study), study.ToJson));
    }

    public async Task Projects(HttpContext context)
    {
        var names = context.Request.Taking("name", "limit", "offset")["name"].ToHashSet();
        var projects = (await listing.Latest()).Projects;
        var admitted = names.Count == 0 ? projects : projects.FindAll(project => names.Contains(project.Name));
        await SendPage(context, admitted, project => JsonOf(project, verdicts.Of(project), project.ToJson));
    }

    private static bool Mentions(StudyInfo study, string? words) => words is null
        || study.Id.StartsWith(words, StringComparison.OrdinalIgnoreCase)
        || study.Name.Contains(words, StringComparison.OrdinalIgnoreCase)
        || study.Description?.Contains(words, StringComparison.OrdinalIgnoreCase) == true;

    private static Task SendPage<T>(HttpContext context, List<T> all, Func<T, byte[]> jsonOf)
    {
        var query = context.Request.Query;
        var (offset, limit) = (query.Whole("offset", least: 0) ?? 0, query.Whole("limit", least: 1) ?? UsualLimit);
        var rows = all.Skip(offset).Take(limit).Select(jsonOf).ToList();
        context.Response.Headers["X-Total-Count"] = all.Count.ToString(CultureInfo.InvariantCulture);
        if (offset + rows.Count < all.Count)
        {
            var next = query.Where(pair => pair.Key != "offset").Append(new("offset", Text.Of(offset + rows.Count)));
            context.Response.Headers.Link = $"<{QueryHelpers.AddQueryString(context.Request.Path, next)}>; rel=\"next\"";
        }

        var json = new byte[rows.Sum(row => row.Length + 1) + (rows is [] ? 2 : 1)];
        var end = 0;
        foreach (var row in rows)
        {
            json[end] = (byte)',';
            row.CopyTo(json, end + 1);
            end += row.Length + 1;
        }

        (json[0], json[^1]) = ((byte)'[', (byte)']');
        return context.Response.Send(json);
    }

    private byte[] JsonOf(object view, VerdictNote? verdict, Func<VerdictNote?, object> describe)
    {
        if (!_rows.TryGetValue(view, out var row) || row.Verdict != verdict)
        {
            _rows.AddOrUpdate(view, row = new(verdict, Answers.Bytes(describe(verdict))));
        }

        return row.Json;
    }

    private sealed record Row(VerdictNote? Verdict, byte[] Json);
}
