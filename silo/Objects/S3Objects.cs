using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Security.Cryptography;
using Amazon.S3;
using Amazon.S3.Model;
using Portfolio.Grains.Objects;

namespace Portfolio.Silo.Objects;

/// <summary>Objects under a prefix of a bucket. The client retries throttling and server errors.</summary>
/// <param name="client">Lives as long as the process.</param>
/// <param name="bucket">Must exist.</param>
/// <param name="prefix">Empty, or with a slash at its end.</param>
internal sealed class S3Objects(IAmazonS3 client, string bucket, string prefix) : IObjectStore
{
    private const int DeletionsAtOnce = 32;
    private const int MostReads = 3;

    public Task Put(string name, IReadOnlyList<byte[]> pieces) => Deadline.Keep(async giveUp =>
    {
        using var body = new MemoryStream(pieces.Sum(piece => piece.Length));
        pieces.ToList().ForEach(piece => body.Write(piece));
        body.Position = 0;
        // Whole, so that its SHA-256 is in the signature. Not every server takes the chunked form.
        var request = new PutObjectRequest { BucketName = bucket, Key = prefix + name, InputStream = body, UseChunkEncoding = false };
        request.MD5Digest = ChecksumOf(body);
        return await client.PutObjectAsync(request, giveUp);
    });

    public Task<byte[]?> Read(string name, int offset, int length) => Deadline.Keep(async giveUp =>
    {
        var request = new GetObjectRequest { BucketName = bucket, Key = prefix + name, ByteRange = new(offset, offset + length - 1) };
        for (var tries = 1; ; tries++)
        {
            try
            {
                using var response = await client.GetObjectAsync(request, giveUp);
                var bytes = new byte[response.ContentLength];
                await response.ResponseStream.ReadExactlyAsync(bytes, giveUp);
                return bytes;
            }
            catch (AmazonS3Exception failure) when (failure.ErrorCode == "NoSuchKey")
            {
                return null;
            }
            catch (AmazonS3Exception failure) when (failure.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
            {
                return [];
            }
            catch (IOException) when (tries < MostReads)
            {
                // The client's own retries end where the body starts.
            }
        }
    });

    public Task<List<string>> Objects(string folder) => List(folder, page => page.S3Objects?.Select(each => each.Key));

    public Task<List<string>> Folders(string folder) => List(folder, page => page.CommonPrefixes);

    // One at a time. A request for many succeeds even where some of them fail, and servers disagree on its checksum.
    public async Task Delete(string folder, IReadOnlyCollection<string> objects)
    {
        foreach (var batch in objects.Chunk(DeletionsAtOnce))
        {
            await Task.WhenAll(batch.Select(name => Delete(StartOf(folder) + name)));
        }
    }

    [SuppressMessage("Security", "CA5351", Justification = "A bucket with Object Lock needs a checksum, and every server takes this one.")]
    private static string ChecksumOf(MemoryStream body) =>
        Convert.ToBase64String(MD5.HashData(body.GetBuffer().AsSpan(0, (int)body.Length)));

    private async Task Delete(string key)
    {
        try
        {
            await Deadline.Keep(giveUp => client.DeleteObjectAsync(bucket, key, giveUp));
        }
        catch (AmazonS3Exception failure) when (failure.StatusCode == HttpStatusCode.NotFound && failure.ErrorCode != "NoSuchBucket")
        {
            // Amazon reports success for a key that is already gone. Other servers say so.
        }
    }

    private string StartOf(string folder) => folder.Length > 0 ? $"{prefix}{folder}/" : prefix;

    // A page has at most 1,000 names, may have none and not be the last, and has null for an empty list.
    private async Task<List<string>> List(string folder, Func<ListObjectsV2Response, IEnumerable<string>?> keysIn)
    {
        var request = new ListObjectsV2Request { BucketName = bucket, Prefix = StartOf(folder), Delimiter = "/" };
        var names = new List<string>();
        ListObjectsV2Response page;
        do
        {
            page = await Deadline.Keep(giveUp => client.ListObjectsV2Async(request, giveUp));
            names.AddRange((keysIn(page) ?? []).Select(key => key[request.Prefix.Length..].TrimEnd('/')).Where(name => name.Length > 0));
            request.ContinuationToken = page.NextContinuationToken;
        }
        while (page.IsTruncated == true);

        return names;
    }
}
