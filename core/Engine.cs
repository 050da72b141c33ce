namespace Portfolio.Core;

/// <summary>What decides whether stored results may be reused.</summary>
internal static class Engine
{
    /// <summary>Part of every scenario's id. Raise it whenever any period's result changes, even in its last bit.</summary>
    public const int Version = 3;
}
