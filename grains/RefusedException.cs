using Portfolio.Core;

namespace Portfolio.Grains;

/// <summary>A request that would fail the same way on another try, with a message for the user.</summary>
[GenerateSerializer]
[Alias("refused-exception")]
internal sealed class RefusedException(string message) : Exception(message)
{
    /// <summary>Results of two engine versions must never mix.</summary>
    public static void UnlessSameEngine(int version, string asker)
    {
        if (version != Engine.Version)
        {
            throw new RefusedException($"{asker} has engine version {version} and the silo has {Engine.Version}. Their results would differ, so use one release for both.");
        }
    }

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
