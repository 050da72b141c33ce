using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Objects;

/// <summary>Fetches parts of objects, with one request for all that lie near each other.</summary>
internal sealed class PartReader
{
    /// <summary>Fewer bytes than this cost less than a request.</summary>
    private const int WidestGap = 256 << 10;

    private readonly Dictionary<ObjectPart, (int Offset, Task<byte[]?> Bytes)> _fetches = [];

    public PartReader(ObjectStore objects, params IEnumerable<ObjectPart> parts)
    {
        foreach (var run in parts.GroupBy(part => part.Name).SelectMany(Runs))
        {
            var bytes = objects.Read(run[0].Name, run[0].Offset, run[^1].End - run[0].Offset);
            run.ForEach(part => _fetches[part] = (run[0].Offset, bytes));
        }
    }

    /// <summary>What to store for a value, so that <see cref="Read"/> can check it.</summary>
    public static byte[] Seal(string key, byte[] value) => Checksum.Append(key, value, StoredFormat.Version);

    /// <summary>Null unless what was sealed under this key lies whole at this place.</summary>
    public static byte[]? Unseal(string key, ReadOnlySpan<byte> bytes, int offset, int length)
    {
        var value = length > 0 && length <= bytes.Length - offset ? bytes.Slice(offset, length) : [];
        return Checksum.IsPresent(value) && Checksum.Matches(key, value) ? value[..^Checksum.Length].ToArray() : null;
    }

    /// <summary>One of its parts, which must be what was sealed under this key.</summary>
    public async Task<byte[]> Read(string key, ObjectPart part)
    {
        var (offset, fetch) = _fetches[part];
        var bytes = await fetch ?? throw Named(DamageException.Missing(key));
        return Unseal(key, bytes, part.Offset - offset, part.Length) ?? throw Named(DamageException.Damaged(key));

        DamageException Named(DamageException damage) => new($"{damage.Message} It belongs in the object {part.Name}.");
    }

    private static List<List<ObjectPart>> Runs(IEnumerable<ObjectPart> ofOneObject)
    {
        var runs = new List<List<ObjectPart>>();
        foreach (var part in ofOneObject.OrderBy(part => part.Offset))
        {
            if (runs.Count == 0 || part.Offset - runs[^1][^1].End > WidestGap)
            {
                runs.Add([]);
            }

            runs[^1].Add(part);
        }

        return runs;
    }
}
