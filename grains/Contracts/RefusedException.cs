using Portfolio.Core;

namespace Portfolio.Grains.Contracts;

/// <summary>A request that would fail the same way on another try, with a message for the user.</summary>
[GenerateSerializer]
[Alias("refused-exception")]
internal sealed class RefusedException(string message) : Exception(message)
{
    public static RefusedException ChangedWhileRead(string studyId) =>
        new($"Study {studyId} changed while it was being read: it was deleted or run again, or a silo crashed. Run the command again.");

    /// <summary>Runs a step of the core, whose own exception cannot cross the network.</summary>
    public static T Guard<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException problem)
        {
            throw new RefusedException(problem.Message);
        }
    }
}
