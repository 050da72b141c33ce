namespace Portfolio.Client;

/// <summary>The cluster cannot be reached, or cannot do what was asked. The message says why. Finished work is kept.</summary>
public sealed class ClusterException : Exception
{
    internal ClusterException(Exception cause)
        : base(cause.Message, cause)
    {
    }
}
