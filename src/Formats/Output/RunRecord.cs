using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>What run.json holds: all about a run that may differ between two runs of the same study.</summary>
/// <param name="Workers">Compute threads by silo, as far as the coordinator remembers them.</param>
/// <param name="Reused">Units whose outcomes were stored already.</param>
internal sealed record RunRecord(
    string Version,
    string Engine,
    string StudyId,
    DateTimeOffset Started,
    DateTimeOffset Ended,
    string Host,
    IReadOnlyDictionary<string, int> Workers,
    long Computed,
    long Reused,
    long GivenUp)
{
    /// <summary>The version of run.json, and of the output folder as a whole.</summary>
    public const int Format = 1;

    public const string Program = "chub";

    /// <summary>Those of the computed units whose stored outcomes were damaged.</summary>
    public long Damaged { get; init; }

    /// <summary>What was found damaged in the store, and what was done about it.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    public static byte[] With(string folder, string field, string[] texts) =>
        With(folder, field, new JsonArray([.. texts.Select(text => (JsonNode)text)]));

    /// <summary>The text of a folder's run.json with another value of one field.</summary>
    public static byte[] With(string folder, string field, JsonNode value)
    {
        JsonNode record = JsonNode.Parse(File.ReadAllText(Path.Join(folder, OutputFolder.RunFile)))!;
        record[field] = value;
        using var stream = new MemoryStream();
        var layout = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(stream, layout)) record.WriteTo(json);
        return [.. stream.ToArray(), (byte)'\n'];
    }

    public void Write(Stream stream, IEnumerable<InputCopy> inputs, (string File, string Sha256)[] hashes, string[] files) =>
        JsonOutput.Write(stream, json => Write(json, inputs, hashes, files));

    private void Write(JsonOutput json, IEnumerable<InputCopy> inputs, (string File, string Sha256)[] hashes, string[] files)
    {
        json.Number("format", Format);
        json.Text("program", Program);
        json.Text("version", Version);
        json.Text("engine", Engine);
        json.Text("study", StudyId);
        json.Text("started", $"{Started:O}");
        json.Text("ended", $"{Ended:O}");
        json.Text("host", Host);
        json.Keyed("silos", Workers, silo => silo.Key, silo => json.Number("workers", silo.Value));
        json.Object("units", () =>
        {
            json.Number("computed", Computed);
            json.Number("reused", Reused);
            json.Number("given_up", GivenUp);
            json.Number("damaged", Damaged);
        });
        json.Texts("notices", Notices);
        json.Objects("inputs", inputs, input =>
        {
            json.Text("copy", $"{OutputFolder.InputsFolder}/{input.Name}");
            json.Text("source", input.Source);
            json.Text("sha256", input.Sha256);
            json.Text("copy_sha256", Convert.ToHexStringLower(SHA256.HashData(input.Bytes)));
        });
        json.Object(RunListing.HashesField, () =>
        {
            foreach ((string file, string sha256) in hashes) json.Text(file, sha256);
        });
        json.Texts("files", files);
    }
}
