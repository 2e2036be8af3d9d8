using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace ChubMackerel.Assessment.Work;

/// <summary>An encoding of records that is exact to the bit, and the same for equal values.</summary>
/// <remarks>
/// A value is a byte that gives the format, the length of some JSON in four bytes, the JSON, and then a <see cref="NumberPool"/>; all
/// little-endian. Fields go by name, so one that is added later reads as its default from older bytes. Doubles are kept in the pool,
/// and the JSON gives their places there. The grains add a checksum to what they store.
/// </remarks>
/// <param name="describe">Says which types can stand for an abstract one.</param>
/// <param name="migrate">Turns the JSON of format 1 into today's.</param>
internal sealed class BinaryJson(Action<JsonTypeInfo> describe, Action<JsonNode> migrate)
{
    public const byte FirstFormat = 1, Format = 2;

    private const int HeaderLength = 5;

    private static readonly BinaryJson OfConcreteTypes = new(describe: _ => { }, migrate: _ => { });

    private readonly JsonSerializerOptions options = new()
    {
        Converters =
        {
            new NumberPool.ArrayConverter(),
            new NumberPool.NumberConverter(),
            new JsonStringEnumConverter(allowIntegerValues: false),
        },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver().WithAddedModifier(describe),
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
    };

    /// <summary>A key for a cache. The value must have no field of an abstract type.</summary>
    public static string Fingerprint<T>(T value) => Convert.ToBase64String(SHA256.HashData(OfConcreteTypes.Encode(value)));

    /// <summary>The same for encoded values that differ only in their doubles.</summary>
    public static string ShapeOf(ReadOnlySpan<byte> bytes) =>
        Convert.ToBase64String(SHA256.HashData(bytes.Slice(HeaderLength, BinaryPrimitives.ReadInt32LittleEndian(bytes[1..]))));

    /// <summary>Whether bytes have format 1's first byte, and room for their JSON and for whole numbers after it.</summary>
    public static bool IsOfFirstFormat(ReadOnlySpan<byte> bytes) =>
        bytes is [FirstFormat, _, _, _, _, ..]
        && bytes.Length - HeaderLength - (long)BinaryPrimitives.ReadUInt32LittleEndian(bytes[1..]) is >= 0 and var pool
        && pool % sizeof(double) == 0;

    public byte[] Encode<T>(T value)
    {
        using NumberPool pool = NumberPool.Open([]);
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(value, options);
        ReadOnlySpan<byte> numbers = MemoryMarshal.AsBytes(pool.Numbers);
        byte[] bytes = GC.AllocateUninitializedArray<byte>(HeaderLength + json.Length + numbers.Length);
        bytes[0] = Format;
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(1), json.Length);
        json.CopyTo(bytes, HeaderLength);
        numbers.CopyTo(bytes.AsSpan(HeaderLength + json.Length));
        return bytes;
    }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a format that this version does not know.</exception>
    public T Decode<T>(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [FirstFormat or Format, _, _, _, _, ..])
        {
            throw new InvalidDataException($"The stored {typeof(T).Name} is in no known format. It is damaged, or a newer chub wrote it.");
        }

        try
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(bytes[1..]);
            ReadOnlySpan<byte> json = bytes.Slice(HeaderLength, length);
            using NumberPool pool = NumberPool.Open(MemoryMarshal.Cast<byte, double>(bytes[(HeaderLength + length)..]));
            return JsonSerializer.Deserialize<T>(bytes[0] == Format ? json : Migrated(json), options) ?? throw new JsonException(
                "It is null.");
        }
        catch (Exception cause) when (cause is JsonException or NotSupportedException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidDataException($"The stored {typeof(T).Name} is damaged: {cause.Message}", cause);
        }
    }

    private byte[] Migrated(ReadOnlySpan<byte> json)
    {
        JsonNode? old = JsonNode.Parse(json);
        if (old is not null) migrate(old);
        return JsonSerializer.SerializeToUtf8Bytes(old);
    }
}
