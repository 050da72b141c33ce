namespace Portfolio.Client;

/// <summary>Where a stored study stands.</summary>
public enum StudyState
{
    /// <summary>Its data is being stored, or that was cut short.</summary>
    Uploading,

    /// <summary>Workers are solving it.</summary>
    Running,

    /// <summary>It is about to be counted again, after errors or damage.</summary>
    Retrying,

    /// <summary>The command that ran it in a state folder has ended.</summary>
    Interrupted,

    /// <summary>Someone stopped it. Its finished work is kept.</summary>
    Cancelled,

    /// <summary>Every scenario has completed or failed.</summary>
    Finished,

    /// <summary>A deletion is under way, or was cut short.</summary>
    Deleting,

    /// <summary>Another engine version left it unfinished, so it cannot go on.</summary>
    Outdated,

    /// <summary>Its own record or count cannot be read.</summary>
    Damaged,
}
