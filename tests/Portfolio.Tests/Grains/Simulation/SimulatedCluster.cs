using System.Reflection;
using CsCheck;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Runtime.Placement;
using Portfolio.Client.Connections;
using Portfolio.Core.Backtests;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Crews;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Supervision;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>The real grains, with a seeded network, store and crashes in the place of Orleans.</summary>
internal sealed class SimulatedCluster : ISiloRoster
{
    private static readonly MethodInfo SendForResult = typeof(SimulatedCluster).GetMethod(nameof(Send), BindingFlags.NonPublic | BindingFlags.Instance)!;

    private readonly PCG _random;
    private readonly List<SimulatedSilo> _silos = [];
    private readonly Dictionary<(Type Contract, string Key), Activation> _directory = [];

    public SimulatedCluster(PCG random, int silos, bool hasObjectStore = false, bool failsOver = false)
    {
        (_random, HasObjectStore) = (random, hasObjectStore);
        Replica = failsOver ? new LaggingReplica(Values, random) : null;
        Grains = Proxy.Of<IGrainFactory>((method, arguments) => Reference(method.ReturnType, $"{arguments[0]}"));
        var client = new ServiceCollection().AddSingleton(Grains).AddSingleton<TimeProvider>(Timeline).BuildServiceProvider();
        Connection = new Connection(client, "the simulation", () => Task.CompletedTask);
        _silos.AddRange(Enumerable.Range(1, silos).Select(number => new SimulatedSilo(this, -number)));
    }

    public Timeline Timeline { get; } = new();

    public IGrainFactory Grains { get; }

    public Connection Connection { get; }

    public SortedDictionary<string, TaggedBytes> Values { get; } = new(StringComparer.Ordinal);

    /// <summary>Null for a store that never loses a write.</summary>
    public LaggingReplica? Replica { get; }

    public SortedDictionary<string, byte[]> Objects { get; } = new(StringComparer.Ordinal);

    /// <summary>Whether the silos that start from now on have one.</summary>
    public bool HasObjectStore { get; set; }

    public long Writes { get; set; }

    /// <summary>The key of each value that has been written, as often as it was.</summary>
    public List<string> Written { get; } = [];

    public int Deaths { get; private set; }

    /// <summary>The chance of a fault at each point where one can happen.</summary>
    public double FaultRate { get; set; }

    public bool IsFull { get; set; }

    /// <summary>Whether the object store refuses the writes of the silo at this address.</summary>
    public Func<SiloAddress, bool> RefusesObjects { get; set; } = _ => false;

    /// <summary>Whether writes and listings of objects hang, and then fail.</summary>
    public bool IsSilent { get; set; }

    public int Slices { get; set; }

    public double PeriodMilliseconds { get; set; } = 1;

    /// <summary>Whether solving this period of the scenario with this id kills the silo.</summary>
    public Func<string, PeriodResult, bool> IsFatal { get; set; } = (_, _) => false;

    public IReadOnlyDictionary<SiloAddress, int> Workers => _silos.ToDictionary(silo => silo.Address, _ => 1);

    public IEnumerable<SiloAddress> Living => Workers.Keys;

    /// <summary>Mostly short, and now and then long enough for much else to happen.</summary>
    public Task Delay(double usualMilliseconds) => Timeline.Wait(_random.Uniform(0, usualMilliseconds * (_random.Chance(0.03) ? 60 : 1)));

    /// <summary>A call to a store. It may fail, or the silo may die, before or after it takes effect. Once sent, it outlives its silo.</summary>
    public Task<T> Access<T>(SimulatedSilo silo, Func<T> effect) => Timeline.Outside.Start(async () =>
    {
        await Delay(4);
        MaybeFail(silo);
        var result = effect();
        MaybeFail(silo);
        await Delay(4);
        return result;
    });

    public void MaybeFail(SimulatedSilo silo)
    {
        if (_random.Chance(FaultRate))
        {
            if (_random.Chance(0.4))
            {
                Kill(silo);
            }

            throw new IOException("A simulated fault");
        }
    }

    /// <summary>Another takes its place, after longer than any message or write can be on its way.</summary>
    public void Kill(SimulatedSilo silo)
    {
        if (!silo.Process.IsDead)
        {
            silo.Process.IsDead = true;
            var successor = new SimulatedSilo(this, ++Deaths);
            _ = Timeline.Outside.Start(async () =>
            {
                await Timeline.Wait(1000);
                _silos[_silos.IndexOf(silo)] = successor;
                silo.Missed.SetResult();
            });
        }
    }

    public void KillAll() => _silos.ForEach(Kill);

    private object Reference(Type contract, string key) => Proxy.Of(contract, (method, arguments) =>
        SendForResult.MakeGenericMethod(method.ReturnType.GenericTypeArguments.SingleOrDefault(typeof(object))).Invoke(this, [contract, key, method, arguments]));

    private Task<T> Send<T>(Type contract, string key, MethodInfo method, object?[] arguments) => Timeline.Outside.Start(async () =>
    {
        await Delay(2);
        Activation? activation;
        while ((activation = Find(contract, key)).IsLeaving)
        {
            await Task.WhenAny(activation.Gone, activation.Silo.Missed.Task);
        }

        var call = activation.Call(method, arguments);
        _ = _random.Chance(FaultRate) ? activation.Leave() : null;
        var isAnswered = await Task.WhenAny(call, activation.Silo.Missed.Task) == call && !_random.Chance(FaultRate);
        await Delay(2);
        return !isAnswered ? throw new TimeoutException() : await call is Task<T> answer ? await answer : default!;
    });

    private Activation Find(Type contract, string key) =>
        _directory.GetValueOrDefault((contract, key)) is { Gone.IsCompleted: false, Silo.Missed.Task.IsCompleted: false } current
            ? current
            : _directory[(contract, key)] = new Activation(contract, key, Place(contract, key));

    // A scenario must also work where another study has placed it, so a hint is not always followed.
    private SimulatedSilo Place(Type contract, string key)
    {
        var isCrew = contract == typeof(ICrewGrain);
        var wanted = isCrew ? CrewPlacement.SiloFor(key, Living) : RequestContext.Get(IPlacementDirector.PlacementHintKey);
        return _silos.Find(silo => silo.Address.Equals(wanted)) is { } there && (isCrew || _random.Chance(0.7)) ? there : _random.OneOf([.. _silos]);
    }
}
