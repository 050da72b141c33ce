namespace Portfolio.Grains.Contracts;

/// <summary>Something that was stored is no longer as it was written. The message names it.</summary>
[GenerateSerializer]
[Alias("damage-exception")]
internal sealed class DamageException(string message) : Exception(message)
{
    public static DamageException Damaged(string key) => new($"The stored {NameOf(key)} is damaged.");

    public static DamageException Missing(string key) => new($"The stored {NameOf(key)} is missing.");

    private static string NameOf(string key) => key.Split('/', 2) is [var kind, var name] ? $"{kind.Replace('-', ' ')} {name}" : key;
}
