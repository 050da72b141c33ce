namespace Portfolio.Client;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

/// <summary>The command was stopped, and the study that it followed was not.</summary>
internal sealed class DetachedException(string studyId)
    : OperationCanceledException($"Study {studyId} goes on in the cluster. 'portfolio cancel {studyId}' stops it.");
