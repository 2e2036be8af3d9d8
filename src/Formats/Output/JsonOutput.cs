using System.Text.Encodings.Web;
using System.Text.Json;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Results;

namespace ChubMackerel.Formats.Output;

/// <summary>
/// Writes one JSON object for people as well as programs: indented, with each array of numbers on one line. An undefined number is null.
/// </summary>
internal sealed class JsonOutput
{
    private readonly Utf8JsonWriter json;
    private byte[] line = new byte[NumberText.Room];

    private JsonOutput(Utf8JsonWriter json) => this.json = json;

    public static JsonOutput Begin(Stream stream)
    {
        var json = new Utf8JsonWriter(
            stream, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        return new JsonOutput(json);
    }

    public static void Write(Stream stream, Action<JsonOutput> members)
    {
        JsonOutput output = Begin(stream);
        members(output);
        output.End();
        stream.Write("\n"u8);
    }

    /// <summary>Opens an object that <see cref="Close"/> or <see cref="End"/> closes.</summary>
    public void Open(string name) => json.WriteStartObject(name);

    public void Close() => json.WriteEndObject();

    /// <summary>Closes all that is open.</summary>
    public void End()
    {
        while (json.CurrentDepth > 0) json.WriteEndObject();
        json.Flush();
    }

    public void Flush() => json.Flush();

    /// <summary>The fields of a record of the results, or the entries of a keyed table.</summary>
    public void Members(object holder)
    {
        foreach ((string name, object? value) in Field.MembersOf(holder)) Value(name, value);
    }

    public void Value(string name, object? value)
    {
        switch (value)
        {
            case null or string: Text(name, (string?)value); break;
            case Enum member: Text(name, Field.KeyOf(member)); break;
            case bool flag: Flag(name, flag); break;
            case int whole: Number(name, whole); break;
            case double number: Number(name, number); break;
            case double[] numbers: Numbers(name, numbers); break;
            case double[][] rows: Matrix(name, rows); break;
            case string[] texts: Texts(name, texts); break;
            case object[] records: Objects(name, records, Members); break;
            default: Object(name, () => Members(value)); break;
        }
    }

    public void Text(string name, string? text) => json.WriteString(name, text);

    public void Flag(string name, bool flag) => json.WriteBoolean(name, flag);

    public void Object(string name, Action members)
    {
        json.WriteStartObject(name);
        members();
        json.WriteEndObject();
    }

    public void Keyed<T>(string name, IEnumerable<T> items, Func<T, string> keyOf, Action<T> members) => Object(name, () =>
    {
        foreach (T item in items) Object(keyOf(item), () => members(item));
    });

    public void Objects<T>(string name, IEnumerable<T> items, Action<T> members)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public void Texts(string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts) json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public void Number(string name, double? value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(line.AsSpan(0, Write(value ?? double.NaN, line)), skipInputValidation: true);
    }

    public void Named(IEnumerable<(string Name, double Value)> numbers)
    {
        foreach ((string name, double value) in numbers) Number(name, value);
    }

    public void Numbers(string name, Interval range) => Numbers(name, [.. range.Values().Select(value => (double)value)]);

    public void Numbers(string name, double[] values)
    {
        json.WritePropertyName(name);
        OneLine(values, indent: 0);
    }

    public void Matrix(string name, IEnumerable<double[]> rows)
    {
        json.WriteStartArray(name);
        foreach (double[] row in rows) OneLine(row, indent: 2 * json.CurrentDepth);
        json.WriteEndArray();
    }

    /// <summary>An array on one line, where the writer would give every number a line of its own.</summary>
    private void OneLine(double[] values, int indent)
    {
        int room = indent + 3 + values.Length * (NumberText.Room + 2), length = indent > 0 ? 1 + indent : 0;
        if (line.Length < room) line = new byte[room];
        line.AsSpan(0, length).Fill((byte)' ');
        line[0] = (byte)'\n';
        line[length++] = (byte)'[';
        for (int i = 0; i < values.Length; i++)
        {
            if (i > 0) (line[length++], line[length++]) = ((byte)',', (byte)' ');
            length += Write(values[i], line.AsSpan(length));
        }

        line[length++] = (byte)']';
        json.WriteRawValue(line.AsSpan(0, length), skipInputValidation: true);
    }

    private static int Write(double number, Span<byte> text)
    {
        if (double.IsFinite(number)) return NumberText.Write(number, text);
        "null"u8.CopyTo(text);
        return "null"u8.Length;
    }
}
