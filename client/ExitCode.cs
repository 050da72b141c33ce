namespace Portfolio.Client;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

/// <summary>A run that failed for a reason that the message gives in full.</summary>
internal sealed class RunFailedException(string message) : Exception(message);
