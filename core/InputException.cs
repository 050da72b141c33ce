namespace Portfolio.Core;

/// <summary>Something that the user gave is wrong. The message says what and where, and is all that they see.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>The same problem, placed in a file or an argument.</summary>
    public InputException At(string place) => new($"{place}: {Message}", this);
}
