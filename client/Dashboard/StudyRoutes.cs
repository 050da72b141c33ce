using Microsoft.AspNetCore.Http;

namespace Portfolio.Client.Dashboard;

/// <summary>/api/studies/ID and its heat map.</summary>
internal sealed class StudyRoutes(Source source, Verdicts verdicts)
{
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, Feed<StudySnapshot>> _feeds = [];

    public async Task Study(HttpContext context) => await context.Response.Send((await Latest(context.StudyId())).Json);

    public async Task HeatMap(HttpContext context)
    {
        var (query, scores) = (context.Request.Taking("x", "y"), (await Latest(context.StudyId())).Scores);
        await context.Response.Send(
            scores?.HeatMap(query.Whole("x", least: 0), query.Whole("y", least: 0)) ?? Answers.Bytes<object?>(null));
    }

    public Task<StudySnapshot> Latest(string id)
    {
        lock (_feeds)
        {
            if (!_feeds.TryGetValue(id, out var feed))
            {
                _feeds.Where(each => each.Value.IsAsleep).ToList().ForEach(each => _feeds.Remove(each.Key));
                feed = _feeds[id] = new(source, Lease, new LiveStudy(id, verdicts, source.Closing).Read)
                {
                    IsBehind = last => last.IsBehind,
                };
            }

            return feed.Latest();
        }
    }
}
