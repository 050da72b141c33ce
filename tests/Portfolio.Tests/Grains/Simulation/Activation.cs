using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Portfolio.Grains;
using Portfolio.Grains.Contracts;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>A real grain under Orleans' rules: one call at a time unless it is reentrant, and deactivated only between calls.</summary>
internal sealed class Activation
{
    private static readonly Type[] GrainClasses =
        [.. typeof(Turns).Assembly.GetTypes().Where(type => type.IsAssignableTo(typeof(IGrainBase)))];

    private static readonly AsyncLocal<string> Key = new();

    private readonly string _key;
    private readonly IGrainBase _grain;
    private readonly Turns? _turns;
    private readonly TaskCompletionSource _gone = new();
    private int _calls;

    public Activation(Type contract, string key, SimulatedSilo silo)
    {
        var type = GrainClasses.Single(contract.IsAssignableFrom);
        var context = Proxy.Of<IGrainContext>((method, _) => method.Name == "get_GrainId" ? GrainId.Create(type.Name, key) : Leave());
        (Silo, _key, _grain) = (silo, key, (IGrainBase)ActivatorUtilities.CreateInstance(silo.Services, type, context));
        _turns = type.IsDefined(typeof(ReentrantAttribute)) ? null : new Turns();
    }

    /// <summary>Of the grain whose call started the present work.</summary>
    public static string CurrentKey => Key.Value!;

    public SimulatedSilo Silo { get; }

    /// <summary>It takes no new call, and its successor must wait for <see cref="Gone"/>.</summary>
    public bool IsLeaving { get; private set; }

    public Task Gone => _gone.Task;

    /// <summary>Ends with the grain's own task, once that has succeeded.</summary>
    public Task<Task> Call(MethodInfo method, object?[] arguments)
    {
        _calls++;
        return Silo.Process.Start(() => _turns is null ? Invoke() : _turns.Take(Invoke));

        async Task<Task> Invoke()
        {
            try
            {
                Key.Value = _key;
                var call = (Task)method.Invoke(_grain, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
                await call;
                return call;
            }
            finally
            {
                _calls--;
                DeactivateIfIdle();
            }
        }
    }

    public object? Leave()
    {
        if (!IsLeaving)
        {
            IsLeaving = true;
            DeactivateIfIdle();
        }

        return null;
    }

    private void DeactivateIfIdle()
    {
        if (IsLeaving && _calls == 0)
        {
            _ = Silo.Process.Start(async () =>
            {
                await _grain.OnDeactivateAsync(default, CancellationToken.None).Quietly();
                _gone.TrySetResult();
            });
        }
    }
}
