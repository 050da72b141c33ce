using System.IO.Compression;
using System.Text;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Files;

public sealed class UnpackingTests : IDisposable
{
    private static readonly byte[] Returns = Encoding.UTF8.GetBytes(
        "date,asset,return\n" + string.Concat(Enumerable.Range(0, 3000).Select(row => $"2024-01-02,A{row},0.{row * 7919 % 10007}\n")));

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void APackedTableReadsAsThePlainOne()
    {
        byte[][] packings =
        [
            Archives.Gzip(Returns),
            [.. Archives.Gzip(Returns[..1000]), .. Archives.Gzip(Returns[1000..])],
            [.. Archives.Gzip(Returns), .. new byte[512]],
            Archives.Zip(("export/returns.csv", Returns), ("__MACOSX/._returns.csv", [1]), ("README.txt", [65]), ("terms.pdf", [2])),
            Archives.Zip(("returns.csv.gz", Archives.Gzip(Returns))),
        ];
        Assert.All(packings, bytes => Assert.Equal(Read(Returns), Read(bytes)));
    }

    [Fact]
    public void AFileThatIsCutShortOrDamagedIsRefused()
    {
        var (gzip, stored) = (Archives.Gzip(Returns), Archives.Zip(CompressionLevel.NoCompression, ("returns.csv", Returns)));
        stored[stored.AsSpan().IndexOf("A2000,0."u8) + 8] ^= 1;
        Assert.All(
            [.. Enumerable.Range(3, 40).Select(cut => gzip[..^cut]), gzip[..(gzip.Length / 2)], stored, stored[..^30]],
            bytes => Assert.Contains(
                "cannot be unpacked", Assert.Throws<InputException>(() => Read(bytes)).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void WhatUnpacksOutOfAllProportionIsRefused()
    {
        var blank = new byte[InputLimits.UnpackedBytesAtAnyRatio + (8 << 20)];
        Array.Fill(blank, (byte)' ');
        for (var at = 0; at < blank.Length; at += 1000)
        {
            blank[at] = (byte)'\n';
        }

        "date,asset,return\n"u8.CopyTo(blank);
        Assert.All(
            [Archives.Gzip(blank), Archives.Zip(("returns.csv", blank))],
            bytes => Assert.Contains(
                "which is the limit", Assert.Throws<InputException>(() => Read(bytes)).Message, StringComparison.Ordinal));
    }

    [Fact]
    public void TwoTablesAreNotTakenForOne() => Assert.Contains(
        "several tables", Assert.Throws<InputException>(() => Read(Archives.Zip(("a.csv", Returns), ("b.csv", Returns)))).Message,
        StringComparison.Ordinal);

    private double[] Read(byte[] bytes) =>
        TableFile.Read(_scratch.Write("t.gz", bytes), Schemas.Returns, ReadingOptions.Default, new Findings())
            .Numbers(Schemas.Return).ToArray();
}
