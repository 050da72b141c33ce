namespace Portfolio.Grains.Contracts;

/// <summary>Anything that is stored. Field ids and aliases are the format: add to them, and never reuse one.</summary>
internal interface IVersioned
{
    int Format { get; }

    /// <summary>Throws unless all that it encodes can be read. Format 1 had no checksum, so damage may have come before one.</summary>
    void ReadThrough()
    {
    }
}
