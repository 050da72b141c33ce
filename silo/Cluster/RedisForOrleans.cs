using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Portfolio.Client.Connections;
using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>What Orleans' providers get in place of a connection, which they would keep through a failover.</summary>
internal static class RedisForOrleans
{
    // Redis lets a script that has already run a write go on past maxmemory. No silo's row has an empty name.
    private const string FirstWrite = "redis.call('HDEL', KEYS[1], '')\n";

    /// <summary>Its scripts work on a full Redis, so that a dead silo can be voted out and studies can still be deleted.</summary>
    public static IConnectionMultiplexer ForMembership(RedisLink redis) => Following(redis, (method, arguments) =>
    {
        if (method.Name == nameof(IDatabase.ScriptEvaluateAsync) && arguments is [string script, ..])
        {
            arguments[0] = FirstWrite + script;
        }
    });

    public static IConnectionMultiplexer ForReminders(RedisLink redis) => Following(redis, (_, _) => { });

    private static IConnectionMultiplexer Following(RedisLink redis, Action<MethodInfo, object?[]> amend)
    {
        var database = Relay.Of<IDatabase>((method, arguments) =>
        {
            amend(method, arguments);
            return Call(redis.Database, method, arguments);
        });
        return Relay.Of<IConnectionMultiplexer>((method, arguments) =>
            method.Name == nameof(IConnectionMultiplexer.GetDatabase) ? database : Call(redis.Current, method, arguments));
    }

    private static object? Call(object target, MethodInfo method, object?[] arguments) =>
        method.Invoke(target, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    [SuppressMessage("Performance", "CA1852", Justification = "DispatchProxy derives from it.")]
    internal class Relay : DispatchProxy
    {
        private Func<MethodInfo, object?[], object?> _answer = (_, _) => null;

        public static T Of<T>(Func<MethodInfo, object?[], object?> answer)
            where T : class
        {
            var relay = Create<T, Relay>();
            ((Relay)(object)relay)._answer = answer;
            return relay;
        }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => _answer(targetMethod!, args ?? []);
    }
}
