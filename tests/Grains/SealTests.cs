using System.IO.Compression;
using System.Security.Cryptography;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Grains;

namespace ChubMackerel.Tests.Grains;

public sealed class SealTests
{
    private static readonly byte[] Value = Codec.Encode<Outcome>(new SummaryOutcome([new FitSummary(540.9, 1100, 3e5, null)]));

    [Fact]
    public void A_value_is_stored_as_the_docs_say_and_opens_only_under_its_own_key()
    {
        byte[] stored = Seal.Close("study/a", Value), body = stored[37..];
        using var unpacked = new MemoryStream();
        using (var brotli = new BrotliStream(new MemoryStream(body[4..]), CompressionMode.Decompress)) brotli.CopyTo(unpacked);

        Assert.Equal(
            [3, .. "chub"u8, .. SHA256.HashData([.. "study/a"u8, 3, .. body]), .. BitConverter.GetBytes(Value.Length)], stored[..41]);
        Assert.Equal(Value, unpacked.ToArray());
        Assert.Equal(Value, Seal.Open("study/a", stored).Bytes);
        Assert.Equal(Integrity.Damaged, Seal.Open("study/b", stored).Integrity);
    }

    [Fact]
    public void A_value_of_format_2_opens() =>
        Assert.Equal(Value, Seal.Open("study/a", [2, .. "chub"u8, .. SHA256.HashData([.. "study/a\0"u8, .. Value]), .. Value]).Bytes);

    [Fact]
    public void Every_change_of_any_byte_and_every_cut_is_seen()
    {
        byte[] stored = Seal.Close("key", Value);
        for (int at = 0; at < stored.Length; at++)
        {
            Assert.Equal(Integrity.Damaged, Seal.Open("key", stored[..at]).Integrity);
            for (int mask = 1; mask < 256; mask++)
            {
                byte[] damaged = [.. stored];
                damaged[at] ^= (byte)mask;
                Assert.True(Seal.Open("key", damaged) is { Integrity: Integrity.Damaged, Bytes: [] });
            }
        }
    }

    [Fact]
    public void A_value_of_format_1_opens_and_is_known_to_be_unchecked()
    {
        byte[] old = [BinaryJson.FirstFormat, .. Value[1..]];

        StoredValue opened = Seal.Open("key", old);

        Assert.Equal(Integrity.Unchecked, opened.Integrity);
        Assert.Equal(old, opened.Bytes);
    }
}
