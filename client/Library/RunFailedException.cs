namespace Portfolio.Client;

/// <summary>A run that failed for a reason that the message gives in full.</summary>
internal sealed class RunFailedException(string message) : Exception(message);
