namespace Portfolio.Core;

/// <summary>A file, a setting or an argument is wrong. The message says what and where, one problem a line.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>Runs a step, and places its problem if it has one.</summary>
    internal static T Placed<T>(string place, Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException problem)
        {
            throw problem.At(place);
        }
    }

    /// <summary>The same problem, placed in a file or an argument.</summary>
    internal InputException At(string place) => new($"{place}: {Message}", this);
}
