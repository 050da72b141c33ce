using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Connections;

/// <summary>A silo's name in the membership table. It says what must be known before one can talk to the silo.</summary>
internal readonly record struct SiloName(string Text)
{
    private const string Prefix = "edition-";
    private const string Secure = "tls";
    private const string Plain = "plain";

    /// <summary>The first release's names carry none.</summary>
    public Edition Edition =>
        Edition.Of(Text.StartsWith(Prefix, StringComparison.Ordinal) ? int.Parse(Parts[1], CultureInfo.InvariantCulture) : 1);

    /// <summary>A hash of its object store.</summary>
    public string Store => Parts[^1];

    /// <summary>Null for a release that does not say.</summary>
    public bool? HasTls => Parts is [.., Secure or Plain, _] ? Parts[^2] == Secure : null;

    private string[] Parts => Text.Split('-');

    public static SiloName New(bool hasTls, string objectStore)
    {
        var store = XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(objectStore));
        return new($"{Prefix}{Edition.Current.Number}-{Guid.NewGuid():N}-{(hasTls ? Secure : Plain)}-{store:x}");
    }
}
