namespace Portfolio.Grains.Objects;

/// <summary>Immutable bytes by name, which all silos share. Slashes in a name make folders.</summary>
internal interface IObjectStore
{
    /// <summary>These pieces in a row, under a new name. When it returns, they will outlast a power cut.</summary>
    /// <remarks>One that is cut short leaves the whole object, or nothing, or a leftover whose name has a dot.</remarks>
    Task Put(string name, IReadOnlyList<byte[]> pieces);

    /// <summary>Fewer bytes if the object ends sooner, and null if there is none.</summary>
    Task<byte[]?> Read(string name, int offset, int length);

    /// <summary>The last part of the name of each object in a folder.</summary>
    Task<List<string>> Objects(string folder);

    /// <summary>The last part of the name of each folder in it.</summary>
    Task<List<string>> Folders(string folder);

    /// <summary>Those of these that are there, and the folder if that empties it. A failure may leave some.</summary>
    Task Delete(string folder, IReadOnlyCollection<string> objects);
}
