using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics;
using System.IO.Compression;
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

/// <summary>Compresses a stored value and adds a checksum. That covers the key too, so a value in another's place is damaged.</summary>
/// <remarks>
/// Format 3 is the byte 3, "chub", the SHA-256 of the key, the byte 3 and the body, and then the body: the length of the codec's bytes
/// in four, and those bytes under Brotli. Format 2 has a zero byte after the key, and the codec's bytes for a body. Format 1 is the
/// codec's bytes alone. It has a length where "chub" stands, so damage to the first byte cannot pass a value off as format 1.
/// </remarks>
internal static class Seal
{
    private const byte Uncompressed = 2, Format = 3;

    /// <summary>The numbers of a fit are nearly random, so more effort saves almost nothing.</summary>
    private const int Quality = 1, Window = 22;

    private const int ChecksumAt = 5, BodyAt = ChecksumAt + SHA256.HashSizeInBytes, PackedAt = BodyAt + sizeof(int);

    private static ReadOnlySpan<byte> Name => "chub"u8;

    public static byte[] Close(string key, byte[] bytes)
    {
        byte[] room = ArrayPool<byte>.Shared.Rent(PackedAt + BrotliEncoder.GetMaxCompressedLength(bytes.Length));
        if (!BrotliEncoder.TryCompress(bytes, room.AsSpan(PackedAt), out int length, Quality, Window)) throw new UnreachableException();
        byte[] stored = room[..(PackedAt + length)];
        ArrayPool<byte>.Shared.Return(room);
        stored[0] = Format;
        Name.CopyTo(stored.AsSpan(1));
        BinaryPrimitives.WriteInt32LittleEndian(stored.AsSpan(BodyAt), bytes.Length);
        Checksum(key, stored).CopyTo(stored, ChecksumAt);
        return stored;
    }

    public static StoredValue Open(string key, byte[] stored)
    {
        if (stored is [Uncompressed or Format, ..] && stored.Length >= BodyAt && stored.AsSpan(1).StartsWith(Name)
            && stored.AsSpan(ChecksumAt..BodyAt).SequenceEqual(Checksum(key, stored)))
        {
            return new StoredValue(Integrity.Whole, stored[0] == Format ? Unpacked(stored) : stored[BodyAt..]);
        }

        return BinaryJson.IsOfFirstFormat(stored) ? new StoredValue(Integrity.Unchecked, stored) : new StoredValue(Integrity.Damaged, []);
    }

    private static byte[] Unpacked(byte[] stored)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(BinaryPrimitives.ReadInt32LittleEndian(stored.AsSpan(BodyAt)));
        return BrotliDecoder.TryDecompress(stored.AsSpan(PackedAt), bytes, out _) ? bytes : throw new UnreachableException();
    }

    private static byte[] Checksum(string key, byte[] stored)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData([.. Encoding.UTF8.GetBytes(key), stored[0] == Format ? Format : (byte)0]);
        hash.AppendData(stored.AsSpan(BodyAt));
        return hash.GetHashAndReset();
    }
}
