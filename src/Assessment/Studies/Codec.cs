using System.Buffers.Binary;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The one encoding of scenarios, work units, outcomes and all stored state: for hashes, for the wire and for the store.</summary>
/// <remarks>
/// A value is a byte that gives the format, the length of some JSON in four bytes, the JSON, and then a <see cref="NumberPool"/>; all
/// little-endian. Fields go by name, so one that is added later reads as its default from older bytes. Doubles are kept in the pool,
/// exact to the bit, and the JSON gives their places there. The grains add a checksum to what they store.
/// </remarks>
internal static class Codec
{
    public const byte Format = 1;

    private const int HeaderLength = 5;

    private static readonly JsonSerializerOptions Options = new()
    {
        Converters =
        {
            new NumberPool.ArrayConverter(),
            new NumberPool.NumberConverter(),
            new JsonStringEnumConverter(allowIntegerValues: false),
        },
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
    };

    /// <summary>A hash of the source of the numerics and the science. Outcomes of another engine are never reused.</summary>
    public static string EngineVersion { get; } =
        typeof(Codec).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == "Engine").Value!;

    public static byte[] Encode<T>(T value)
    {
        using NumberPool pool = NumberPool.Open([]);
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(value, Options);
        ReadOnlySpan<byte> numbers = MemoryMarshal.AsBytes(pool.Numbers);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(HeaderLength + json.Length + numbers.Length);
        bytes[0] = Format;
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(1), json.Length);
        json.CopyTo(bytes, HeaderLength);
        numbers.CopyTo(bytes.AsSpan(HeaderLength + json.Length));
        return bytes;
    }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a format that this version does not know.</exception>
    public static T Decode<T>(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [Format, _, _, _, _, ..])
        {
            throw new InvalidDataException(
                $"The stored {typeof(T).Name} is not in format {Format}. It is damaged, or a newer chub wrote it.");
        }

        try
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(bytes[1..]);
            ReadOnlySpan<byte> json = bytes.Slice(HeaderLength, length);
            using NumberPool pool = NumberPool.Open(MemoryMarshal.Cast<byte, double>(bytes[(HeaderLength + length)..]));
            return JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException("It is null.");
        }
        catch (Exception cause) when (cause is JsonException or NotSupportedException or ArgumentOutOfRangeException)
        {
            throw new InvalidDataException($"The stored {typeof(T).Name} is damaged: {cause.Message}", cause);
        }
    }

    /// <summary>Null if there are no bytes, or they cannot be decoded.</summary>
    public static T? TryDecode<T>(ReadOnlySpan<byte> bytes)
        where T : class
    {
        try
        {
            return bytes.IsEmpty ? null : Decode<T>(bytes);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>Whether bytes have this format's first byte, and room for their JSON and for whole numbers after it.</summary>
    public static bool IsFramed(ReadOnlySpan<byte> bytes) =>
        bytes is [Format, _, _, _, _, ..]
        && bytes.Length - HeaderLength - (long)BinaryPrimitives.ReadUInt32LittleEndian(bytes[1..]) is >= 0 and var pool
        && pool % sizeof(double) == 0;

    /// <summary>A unit's key within its study: a hash of its encoding and the engine's version.</summary>
    public static string KeyOf(ReadOnlySpan<byte> encodedUnit)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(EngineVersion));
        hash.AppendData(encodedUnit);
        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 16);
    }
}
