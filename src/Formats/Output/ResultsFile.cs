using System.Text.Json;
using ChubMackerel.Formats.Text;
using ChubMackerel.Results;
using Microsoft.Win32.SafeHandles;

namespace ChubMackerel.Formats.Output;

/// <summary>Reads results.json a scenario at a time, by where each starts in the file, so that its size does not matter.</summary>
internal sealed class ResultsFile : IDisposable
{
    public const string Name = "results.json";

    private const int SmallestWindow = 1 << 16, UsualWindow = 1 << 20, LargestWindow = 1 << 30;

    private readonly string path;
    private readonly SafeFileHandle file;
    private readonly Dictionary<string, JsonElement> study = [];
    private byte[] window = new byte[SmallestWindow];
    private long scenariosStart;

    /// <exception cref="InputException">The file is damaged, or not ours.</exception>
    public ResultsFile(string folder)
    {
        path = Path.Join(folder, Name);
        file = File.OpenHandle(path);
        try
        {
            long start = Window(0, 3) is [0xEF, 0xBB, 0xBF] ? 3 : 0;
            Expect('{', ref start);
            ReadStudyMembers(start);
            if (scenariosStart == 0) throw Damaged(start, "it has no scenarios");
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The scenarios in order, each with the place for <see cref="ScenarioAt"/>. The last place is for <see cref="Study"/>.
    /// </summary>
    public IEnumerable<(string Name, JsonElement Results, long Start, long End)> Scenarios()
    {
        for (long start = scenariosStart, at = start; NameAt(ref at) is { } name; start = at)
        {
            yield return (name, ValueAt(ref at), start, at);
        }
    }

    /// <param name="start">Where the scenario before it ends; for the first, 0 will do.</param>
    public JsonElement ScenarioAt(long start)
    {
        long at = Math.Max(start, scenariosStart);
        return NameAt(ref at) is null ? throw Damaged(at, "a scenario is missing") : ValueAt(ref at);
    }

    /// <summary>All the members but the scenarios.</summary>
    /// <param name="end">Where the last scenario ends.</param>
    public StudyResults Study(long end)
    {
        Expect('}', ref end);
        ReadStudyMembers(end);
        if (!study.ContainsKey("format")) throw Damaged(0, "it states no format");
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text))
        {
            json.WriteStartObject();
            foreach ((string name, JsonElement value) in study)
            {
                json.WritePropertyName(name);
                value.WriteTo(json);
            }

            json.WriteEndObject();
        }

        return Read<StudyResults>(JsonElement.Parse(text.ToArray()), "");
    }

    /// <param name="scenario">The name of that which the JSON is of, for an error.</param>
    public T Read<T>(JsonElement json, string scenario)
    {
        try
        {
            return RecordReader.Read<T>(json);
        }
        catch (FormatException cause)
        {
            throw Damaged(0, Words.Shorten(scenario) + cause.Message);
        }
    }

    public InputException Damaged(long at, string why) => new(
        new Place(path),
        $"this is not a whole results file of chub: {why}{(at > 0 ? $" near byte {at:N0}" : "")}.",
        "Restore the file as chub wrote it, or run the study again.");

    public void Dispose() => file.Dispose();

    /// <summary>Up to the scenarios, or to the end.</summary>
    private void ReadStudyMembers(long at)
    {
        while (NameAt(ref at) is { } name)
        {
            if (name == "scenarios")
            {
                Expect('{', ref at);
                scenariosStart = at;
                return;
            }

            JsonElement value = study[name] = ValueAt(ref at);
            if (name == "format" && !(value.ValueKind == JsonValueKind.Number && value.GetDouble() == StudyResults.CurrentFormat))
            {
                throw new InputException(
                    new Place(path),
                    $"its format is {Words.Shorten(value.GetRawText())}, and this chub reads format {StudyResults.CurrentFormat}.",
                    "Use the version of chub that wrote it, or a newer one.");
            }
        }
    }

    /// <summary>The name of an object's next member, or null at its end.</summary>
    private string? NameAt(ref long at)
    {
        if (Peek(ref at) == '}') return null;
        if (Peek(ref at) == ',') at++;
        if (Peek(ref at) != '"') throw Damaged(at, "a name is missing");
        JsonElement name = ValueAt(ref at, firstSize: 1 << 11);
        Expect(':', ref at);
        return name.GetString();
    }

    /// <param name="firstSize">By default all of the window, since one scenario is much the size of the last.</param>
    private JsonElement ValueAt(ref long at, int? firstSize = null)
    {
        for (int size = firstSize ?? Math.Min(window.Length, UsualWindow); ; size *= 2)
        {
            ReadOnlySpan<byte> bytes = Window(at, size);
            var reader = new Utf8JsonReader(bytes, isFinalBlock: false, default);
            try
            {
                if (JsonElement.TryParseValue(ref reader, out JsonElement? value))
                {
                    if (!System.Text.Unicode.Utf8.IsValid(bytes[..(int)reader.BytesConsumed])) throw Damaged(at, "it is not UTF-8");
                    at += reader.BytesConsumed;
                    return value.Value;
                }
            }
            catch (JsonException)
            {
                throw Damaged(at, "it is not valid JSON");
            }

            if (bytes.Length < size || size == LargestWindow) throw Damaged(at, "it is cut short");
        }
    }

    private void Expect(char sign, ref long at) => at = Peek(ref at) == sign ? at + 1 : throw Damaged(at, $"{sign} is missing");

    /// <summary>Moves past white space, and gives the next byte.</summary>
    private char Peek(ref long at)
    {
        for (ReadOnlySpan<byte> bytes; (bytes = Window(at, 64)).Length > 0; at += bytes.Length)
        {
            if (bytes.IndexOfAnyExcept(" \t\r\n"u8) is not (>= 0 and var spaces)) continue;
            at += spaces;
            return (char)bytes[spaces];
        }

        throw Damaged(at, "it is cut short");
    }

    private ReadOnlySpan<byte> Window(long at, int size)
    {
        if (window.Length < size) window = new byte[size];
        int filled = 0;
        for (int count; filled < size && (count = RandomAccess.Read(file, window.AsSpan(filled, size - filled), at + filled)) > 0;)
        {
            filled += count;
        }
        return window.AsSpan(0, filled);
    }
}
