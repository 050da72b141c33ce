namespace Portfolio.Core.Files;

/// <summary>Turns the system's refusal to read or write a file into a message for the user.</summary>
internal static class FileErrors
{
    public const string PastSizeLimit = "A file has reached the largest size that its file system, or ulimit -f, allows";

    /// <summary>.NET reports that as an argument out of range. Work on other threads wraps it.</summary>
    public static bool IsPastSizeLimit(Exception failure) => failure.GetBaseException() is ArgumentOutOfRangeException cause
        && cause.Message.Contains("too large for the file system", StringComparison.Ordinal);

    public static T Reading<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException problem)
        {
            throw new InputException($"{path}: the file cannot be unpacked. {problem.Message}", problem);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException || (problem is ArgumentException && path.Length == 0))
        {
            var cause = Directory.Exists(path) ? "this is a folder, where a file is needed."
                : !File.Exists(path) ? "there is no such file."
                : $"the file cannot be read. {problem.Message}";
            throw new InputException($"{path}: {cause}", problem);
        }
    }
}
