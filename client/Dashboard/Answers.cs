using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Portfolio.Client.Connections;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>What was asked for does not exist.</summary>
internal sealed class NotFoundException(string message) : Exception(message);

/// <summary>How the routes answer in JSON.</summary>
internal static class Answers
{
    private static readonly JsonSerializerOptions SnakeCase = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static byte[] Bytes<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, SnakeCase);

    public static JsonNode? Node(object? value) => JsonSerializer.SerializeToNode(value, SnakeCase);

    public static Task Send(this HttpResponse response, byte[] json)
    {
        (response.ContentType, response.ContentLength) = ("application/json; charset=utf-8", json.Length);
        return response.Body.WriteAsync(json, response.HttpContext.RequestAborted).AsTask();
    }

    public static Task Refuse(this HttpResponse response, int status, string message)
    {
        response.StatusCode = status;
        return response.Send(Bytes(new { Error = Safe(message) }));
    }

    /// <summary>202 with its progress, until it has its result.</summary>
    public static async Task SendWhenDone<T>(this HttpResponse response, Job<T> job, Func<T, byte[]> describe)
    {
        // Most are done by then, which spares the page a second request.
        await ((Task)job.Result.WaitAsync(TimeSpan.FromMilliseconds(300))).Quietly();
        if (job.Result.IsCompleted)
        {
            await response.Send(describe(await job.Result));
            return;
        }

        response.StatusCode = StatusCodes.Status202Accepted;
        await response.Send(Bytes(new { job.Progress, Waiting = !job.HasStarted }));
    }

    /// <summary>A message that may have come from Redis, or quote its address.</summary>
    public static string? Safe(string? message) => message is null ? null : RedisAddress.Redact(message);

    /// <summary>Null for a fault of ours.</summary>
    public static (int Status, string Message)? RefusalFor(Exception failure) => failure switch
    {
        NotFoundException => (StatusCodes.Status404NotFound, failure.Message),
        InputException => (StatusCodes.Status400BadRequest, failure.Message),
        DamageException => (StatusCodes.Status409Conflict, $"{failure.Message} {StudyAccount.DamageAdvice}"),
        RunFailedException or RefusedException => (StatusCodes.Status409Conflict, failure.Message),
        IOException => (StatusCodes.Status507InsufficientStorage, failure.Message),
        _ when FileErrors.IsPastSizeLimit(failure) => (StatusCodes.Status507InsufficientStorage, $"{FileErrors.PastSizeLimit}."),
        // The rest of its message is advice on a command.
        UnreachableException => (StatusCodes.Status503ServiceUnavailable, failure.Message.Split(" Finished work is kept")[0]),
        StorageException => (StatusCodes.Status503ServiceUnavailable, failure.Message),
        _ when Transience.Passes(failure) => (StatusCodes.Status503ServiceUnavailable, "The answer was cut short. Try again."),
        _ => null,
    };
}
