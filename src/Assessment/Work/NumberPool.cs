using System.Buffers;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ChubMackerel.Assessment.Work;

/// <summary>
/// The doubles of the value that this thread is encoding or decoding. In the JSON a double is its place in the pool, and an array is
/// [place, length]. Equal arrays lie there once, which matters because the scenarios of a grid share most of their data.
/// </summary>
internal sealed class NumberPool : IDisposable
{
    /// <summary>Places may overlap, so without a limit a small message could decode into any amount of memory.</summary>
    private const long MostNumbersRead = 32 << 20;

    // A converter is given no context of its own.
    [ThreadStatic]
    private static NumberPool? current;

    private readonly Dictionary<double[], int> written = new(new SameBits());
    private readonly Dictionary<(int, int), double[]> read = [];
    private double[] buffer = [];
    private int count;
    private long numbersRead;

    public ReadOnlySpan<double> Numbers => buffer.AsSpan(0, count);

    public static NumberPool Open(ReadOnlySpan<double> numbers)
    {
        current = new NumberPool();
        current.Add(numbers);
        return current;
    }

    public void Dispose()
    {
        current = null;
        ArrayPool<double>.Shared.Return(buffer);
    }

    private int Add(ReadOnlySpan<double> numbers)
    {
        if (count + numbers.Length > buffer.Length)
        {
            double[] larger = ArrayPool<double>.Shared.Rent(Math.Max(4096, 2 * count + numbers.Length));
            Numbers.CopyTo(larger);
            ArrayPool<double>.Shared.Return(buffer);
            buffer = larger;
        }

        numbers.CopyTo(buffer.AsSpan(count));
        return (count += numbers.Length) - numbers.Length;
    }

    public sealed class NumberConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            current!.Numbers.Slice(reader.GetInt32(), 1)[0];

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(current!.Add([value]));
    }

    /// <summary>Arrays that were equal come back as one, as no array of ours is changed once it is made.</summary>
    public sealed class ArrayConverter : JsonConverter<double[]>
    {
        public override double[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            NumberPool pool = current!;
            (int place, int length) = (Next(ref reader), Next(ref reader));
            reader.Read();
            if (pool.read.TryGetValue((place, length), out double[]? known)) return known;
            return (pool.numbersRead += length) <= MostNumbersRead
                ? pool.read[(place, length)] = pool.Numbers.Slice(place, length).ToArray()
                : throw new JsonException("It holds too many numbers.");
        }

        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options)
        {
            NumberPool pool = current!;
            if (!pool.written.TryGetValue(value, out int place)) pool.written[value] = place = pool.Add(value);
            writer.WriteStartArray();
            writer.WriteNumberValue(place);
            writer.WriteNumberValue(value.Length);
            writer.WriteEndArray();
        }

        private static int Next(ref Utf8JsonReader reader) => reader.Read() ? reader.GetInt32() : throw new JsonException("It ends early.");
    }

    private sealed class SameBits : IEqualityComparer<double[]>
    {
        public bool Equals(double[]? x, double[]? y) => MemoryMarshal.AsBytes(x.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(y.AsSpan()));

        public int GetHashCode(double[] array) =>
            array is [var first, .., var last] ? HashCode.Combine(array.Length, first, array[array.Length / 2], last) : 0;
    }
}
