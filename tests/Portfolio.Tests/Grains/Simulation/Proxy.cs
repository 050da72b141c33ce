using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>Any interface, answered by one function.</summary>
[SuppressMessage("Performance", "CA1852", Justification = "The runtime derives from it.")]
internal class Proxy : DispatchProxy
{
    private Func<MethodInfo, object?[], object?> _answer = null!;

    public static T Of<T>(Func<MethodInfo, object?[], object?> answer) => (T)Of(typeof(T), answer);

    public static object Of(Type contract, Func<MethodInfo, object?[], object?> answer)
    {
        var proxy = (Proxy)Create(contract, typeof(Proxy));
        proxy._answer = answer;
        return proxy;
    }

    protected override object? Invoke(MethodInfo? targetMethod, object?[]? args) => _answer(targetMethod!, args!);
}
