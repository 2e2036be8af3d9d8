using System.Security.Cryptography;
using System.Text;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Grains;

internal enum Integrity
{
    Absent,
    Whole,

    /// <summary>Of format 1, which has no checksum.</summary>
    Unchecked,
    Damaged,
}

/// <param name="Bytes">Of the <see cref="Codec"/>; empty if the value is absent or damaged.</param>
internal sealed record StoredValue(Integrity Integrity, byte[] Bytes);

/// <summary>The checksum on every stored value. It covers the key too, so a whole value in another's place counts as damaged.</summary>
/// <remarks>
/// Format 2 is the byte 2, "chub", the SHA-256 of the key, a zero byte and the codec's bytes, and then those bytes. Format 1 is the
/// codec's bytes alone. It has a length where "chub" stands, so damage to the first byte cannot pass a value off as format 1.
/// </remarks>
internal static class Seal
{
    private static ReadOnlySpan<byte> Heading => "\u0002chub"u8;

    public static byte[] Close(string key, byte[] bytes) => [.. Heading, .. Checksum(key, bytes), .. bytes];

    public static StoredValue Open(string key, byte[] stored)
    {
        int start = Heading.Length + SHA256.HashSizeInBytes;
        if (stored.Length >= start && stored.AsSpan().StartsWith(Heading)
            && stored.AsSpan(Heading.Length..start).SequenceEqual(Checksum(key, stored.AsSpan(start))))
        {
            return new StoredValue(Integrity.Whole, stored[start..]);
        }

        return BinaryJson.IsOfFirstFormat(stored) ? new StoredValue(Integrity.Unchecked, stored) : new StoredValue(Integrity.Damaged, []);
    }

    private static byte[] Checksum(string key, ReadOnlySpan<byte> bytes)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes($"{key}\0"));
        hash.AppendData(bytes);
        return hash.GetHashAndReset();
    }
}
