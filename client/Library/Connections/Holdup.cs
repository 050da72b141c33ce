namespace Portfolio.Client.Connections;

/// <summary>Why a cluster is not answering, and how long that is worth waiting for.</summary>
/// <param name="Cause">A sentence.</param>
/// <param name="Longest">After this, it is an error.</param>
/// <param name="Advice">What to do then.</param>
internal sealed record Holdup(string Cause, TimeSpan Longest, string Advice)
{
    /// <summary>For what is most likely gone. It is as long as losing a silo may take to mend.</summary>
    public static readonly TimeSpan Briefly = TimeSpan.FromSeconds(10);

    /// <summary>For what is there, and slow.</summary>
    public static readonly TimeSpan AWhile = TimeSpan.FromMinutes(2);

    /// <summary>For a Redis that was answering, and may be restarting or failing over.</summary>
    public static readonly TimeSpan Long = TimeSpan.FromMinutes(10);

    public const string TryAgain = "Finished work is kept: run the same command again to go on.";

    public string Notice => $"{Cause} Waiting for up to {Longest.TotalMinutes:0} minutes.";

    public UnreachableException AsError() => new($"{Cause} {Advice}");
}
