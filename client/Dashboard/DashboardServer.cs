using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Portfolio.Client.Connections;
using Portfolio.Core;

namespace Portfolio.Client.Dashboard;

/// <summary>The dashboard's web server and its routes, which docs/dashboard.md lists.</summary>
internal sealed class DashboardServer : IAsyncDisposable
{
    /// <summary>The lists and the cluster are followed so long after anyone has looked.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(5);

    private readonly WebApplication _web;
    private readonly Source _source;
    private readonly Verdicts _verdicts = new();
    private readonly ReportRoutes _reports;
    private readonly CompareRoute _comparisons;
    private readonly Feed<StudyListing> _listing;
    private readonly Action<string> _warn;

    private DashboardServer(Source source, Exposure exposure, Action<string> warn)
    {
        var studies = new StudyRoutes(source, _verdicts);
        (_web, _source, _warn, _reports, _comparisons) = (Build(exposure), source, warn, new(source, studies), new(studies));
        _listing = new(source, Lease, new StudyCatalog(source.Closing).Read);
        var (lists, cluster) =
            (new ListRoutes(_listing, _verdicts), new Feed<byte[]>(source, Lease, new ClusterWatch(source.Closing).Read));
        _web.Use(new Guard(exposure).Admit).Use(AnswerFailures).UseRouting();
        foreach (var view in (string[])["/", "/studies/{id}", "/studies/{id}/report", "/compare", "/cluster"])
        {
            _web.MapGet(view, Assets.Page);
        }

        _web.MapGet("/assets/{name}", Assets.Named);
        _web.MapGet("/api/studies", lists.Studies);
        _web.MapGet("/api/projects", lists.Projects);
        _web.MapGet("/api/studies/{id}", studies.Study);
        _web.MapGet("/api/studies/{id}/heat-map", studies.HeatMap);
        _web.MapGet("/api/studies/{id}/report", _reports.Describe);
        _web.MapGet("/api/studies/{id}/report/{file}", _reports.File);
        _web.MapGet("/api/compare", _comparisons.Compare);
        _web.MapGet("/api/cluster", async context => await context.Response.Send(await cluster.Latest()));
        _web.MapFallback("{*any}", context => context.Response.Refuse(StatusCodes.Status404NotFound, "There is no such page. Start at /."));
    }

    /// <summary>With the port that it got.</summary>
    public Uri Address => new(_web.Urls.Single());

    /// <param name="source">Its own from now on.</param>
    /// <param name="exposure">Already checked.</param>
    /// <param name="warn">Hears of faults of ours.</param>
    public static async Task<DashboardServer> Start(Source source, Exposure exposure, Action<string> warn)
    {
        var server = new DashboardServer(source, exposure, warn);
        try
        {
            await server._web.StartAsync();
            // So that the first viewer does not wait for a large store.
            server._listing.Latest().Ignore();
            return server;
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            await server.DisposeAsync();
            var cause = failure.GetBaseException().Message.TrimEnd('.');
            throw new InputException(
                $"Cannot listen on {exposure.Address}, port {exposure.Port}: {cause}. Check --listen and --port.", failure);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _web.Close(TimeSpan.FromSeconds(1));
        Array.ForEach<IDisposable>([_verdicts, _comparisons, _reports], jobs => jobs.Dispose());
        await _source.DisposeAsync();
    }

    // Empty, so that no settings file or ASPNETCORE_ variable can open another address.
    private static WebApplication Build(Exposure exposure)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddRoutingCore().LeaveSignalsToTheCommand();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(exposure.Address, exposure.Port, listener =>
            {
                if (exposure.Certificate is { } certificate)
                {
                    listener.UseHttps(certificate);
                }
            });
        });
        return builder.Build();
    }

    private async Task AnswerFailures(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception) when (context.Response.HasStarted || context.RequestAborted.IsCancellationRequested)
        {
            context.Abort();
        }
        catch (Exception failure)
        {
            var refusal = Answers.RefusalFor(failure);
            if (refusal is null)
            {
                _warn($"{context.Request.Path} failed. {failure}");
            }

            var (status, message) = refusal
                ?? (StatusCodes.Status500InternalServerError, "The dashboard has a fault. Its log has the cause.");
            context.Response.Headers.Remove("Content-Disposition");
            await context.Response.Refuse(status, message);
        }
    }
}
