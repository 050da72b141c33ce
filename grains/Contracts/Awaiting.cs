using System.Runtime.CompilerServices;

namespace Portfolio.Grains.Contracts;

internal static class Awaiting
{
    /// <summary>Waits for the end whatever it is, and stays on the grain's scheduler.</summary>
    public static ConfiguredTaskAwaitable Quietly(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
}
