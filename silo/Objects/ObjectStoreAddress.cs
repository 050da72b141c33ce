using System.Text.RegularExpressions;
using Amazon.Runtime;
using Amazon.S3;
using Portfolio.Core;
using Portfolio.Grains.Objects;

namespace Portfolio.Silo.Objects;

/// <summary>The value of --object-store: a folder, or a bucket and a prefix.</summary>
/// <param name="Name">In one spelling, so that silos can compare it.</param>
/// <param name="Open">The objects in one folder of it, or in all of it for the empty name.</param>
internal sealed partial record ObjectStoreAddress(string Name, Func<string, IObjectStore> Open)
{
    /// <param name="text">As typed.</param>
    /// <param name="endpoint">Of an S3 server other than Amazon's.</param>
    public static ObjectStoreAddress Parse(string text, string? endpoint)
    {
        if (text.Trim().Length == 0 || Scheme().IsMatch(text))
        {
            return Bucket().Match(text) is { Success: true } parts
                ? InS3(parts.Groups["bucket"].Value, parts.Groups["prefix"].Value.Trim('/'), endpoint)
                // Not quoted, since a mistaken one may hold a key.
                : throw new InputException("--object-store must be a folder, or s3://bucket/prefix.");
        }

        return endpoint is null ? InFolder(text) : throw new InputException("--object-store-endpoint is only for an object store in S3.");
    }

    /// <summary>With checksums only where S3 demands them, since other servers lack the newer kinds. Every object has its own.</summary>
    public static AmazonS3Config ConfigFor(string? endpoint)
    {
        var config = new AmazonS3Config
        {
            RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
            ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
        };
        // With none given, the SDK's own variables and files may name one.
        if ((endpoint ?? config.ServiceURL) is { } given)
        {
            config.ServiceURL = Uri.TryCreate(given, UriKind.Absolute, out var url) && url is { Scheme: "http" or "https", UserInfo: "" }
                ? url.AbsoluteUri
                : throw new InputException("The object store's endpoint must be a URL with no password, as in http://127.0.0.1:9000.");
            config.AuthenticationRegion = Environment.GetEnvironmentVariable("AWS_REGION");
            config.ForcePathStyle = true;
        }

        return config;
    }

    private static ObjectStoreAddress InFolder(string path)
    {
        var folder = new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        var target = folder.Exists ? folder.ResolveLinkTarget(returnFinalTarget: true) : null;
        var root = Path.TrimEndingDirectorySeparator((target ?? folder).FullName);
        return File.Exists(root)
            ? throw new InputException($"--object-store is {root}, which is a file and not a folder.")
            : new(root, within => new FolderObjects(Path.Combine(root, within)));
    }

    private static ObjectStoreAddress InS3(string bucket, string prefix, string? endpoint)
    {
        var config = ConfigFor(endpoint);
        var client = new Lazy<IAmazonS3>(() => new AmazonS3Client(config));
        var name = $"s3://{bucket}/{prefix}".TrimEnd('/') + (config.ForcePathStyle ? $" at {config.ServiceURL.TrimEnd('/')}" : "");
        return new(name, within => new S3Objects(client.Value, bucket, AsFolder(prefix) + AsFolder(within)));

        static string AsFolder(string part) => part.Length > 0 ? $"{part}/" : "";
    }

    // A single letter is a drive.
    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9+]+:/")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"^(?i:s3)://(?<bucket>[\w.-]+)(/(?<prefix>[^?#]*))?$")]
    private static partial Regex Bucket();
}
