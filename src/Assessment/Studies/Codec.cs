using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The one encoding of scenarios, work units, outcomes and all stored state: for hashes, for the wire and for the store.</summary>
/// <remarks>
/// A value is a byte that gives the format, then JSON. Fields go by name, so one that is added later reads as its default from older
/// bytes. Arrays of doubles are their little-endian bytes in base 64: quick, and exact to the bit.
/// </remarks>
internal static class Codec
{
    public const byte Format = 1;

    private static readonly JsonSerializerOptions Options = new()
    {
        Converters = { new DoubleArrayConverter(), new JsonStringEnumConverter(allowIntegerValues: false) },
        IgnoreReadOnlyProperties = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
    };

    /// <summary>A hash of the source of the numerics and the science. Outcomes of another engine are never reused.</summary>
    public static string EngineVersion { get; } =
        typeof(Codec).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(attribute => attribute.Key == "Engine").Value!;

    public static byte[] Encode<T>(T value) => [Format, .. JsonSerializer.SerializeToUtf8Bytes(value, Options)];

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a format that this version does not know.</exception>
    public static T Decode<T>(ReadOnlySpan<byte> bytes)
    {
        if (bytes is not [Format, ..])
        {
            throw new InvalidDataException(
                $"The stored {typeof(T).Name} is not in format {Format}. It is damaged, or a newer chub wrote it.");
        }

        try
        {
            return JsonSerializer.Deserialize<T>(bytes[1..], Options) ?? throw new JsonException("It is null.");
        }
        catch (Exception cause) when (cause is JsonException or NotSupportedException)
        {
            throw new InvalidDataException($"The stored {typeof(T).Name} is damaged: {cause.Message}", cause);
        }
    }

    /// <summary>A unit's key within its study: a hash of its encoding and the engine's version.</summary>
    public static string KeyOf(ReadOnlySpan<byte> encodedUnit)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(EngineVersion));
        hash.AppendData(encodedUnit);
        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 16);
    }

    /// <summary>Text that is equal for equal values.</summary>
    public static string Describe<T>(T value) => JsonSerializer.Serialize(value, Options);

    private sealed class DoubleArrayConverter : JsonConverter<double[]>
    {
        public override double[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && reader.TryGetBytesFromBase64(out byte[]? bytes)
                && bytes.Length % sizeof(double) == 0
                ? MemoryMarshal.Cast<byte, double>(bytes).ToArray()
                : throw new JsonException("An array of numbers is not in base 64.");

        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }
}
