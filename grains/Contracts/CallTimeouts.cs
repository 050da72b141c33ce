namespace Portfolio.Grains.Contracts;

/// <summary>How long a caller waits for the calls that may be slow.</summary>
internal static class CallTimeouts
{
    /// <summary>For a call that may look at every key.</summary>
    public const string Search = "00:00:30";

    /// <summary>For a call that waits on the object store, which gives up sooner and says why.</summary>
    public const string ObjectStore = "00:00:30";
}
