namespace Portfolio.Core;

/// <summary>A file, a setting or an argument is wrong. The message says what and where, one problem a line.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>The same problem, placed in a file or an argument.</summary>
    internal InputException At(string place) => new($"{place}: {Message}", this);
}
