using System.Text.Json;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>What an output folder knows of how it was made: run.json and the copies in inputs/, either of which may be gone.</summary>
internal sealed class StoredInputs
{
    private const string StudyName = $"{OutputFolder.InputsFolder}/study.toml";

    private readonly string folder;
    private readonly Record? record;
    private readonly Lazy<FlatSettings?> stated;

    /// <exception cref="InputException">run.json is damaged.</exception>
    public StoredInputs(string folder)
    {
        this.folder = folder;
        record = ReadRecord(Path.Join(folder, OutputFolder.RunFile));
        stated = new(ReadStated);
    }

    public string StudyPath => Path.Join(folder, StudyName);

    /// <summary>A scenario's settings as the study writes them; null if its copy is gone, or is not as it was.</summary>
    /// <param name="number">The scenario's place in the study, from 0.</param>
    public OrderedDictionary<string, string>? StatedSettings(int number, string name) =>
        stated.Value is { } settings && settings.NameOf(number) == name ? settings.Of(number) : null;

    /// <summary>The program's versions, and the SHA-256 of each data file.</summary>
    public OrderedDictionary<string, string> Sources()
    {
        var sources = new OrderedDictionary<string, string>();
        if (record?.Version is { } version) sources["version"] = version;
        if (record?.Engine is { } engine) sources["engine"] = engine;
        foreach (Input input in (record?.Inputs ?? Unrecorded()).Where(input => input.Copy != StudyName))
        {
            sources[input.Copy[(input.Copy.IndexOf('/') + 1)..]] = input.Sha256;
        }

        return sources;
    }

    /// <summary>The copies that are there, but not as the run wrote them.</summary>
    public IEnumerable<string> Edited() =>
        from input in record?.Inputs ?? []
        let path = Path.Join(folder, input.Copy)
        where input.HashOfCopy is { } hash && OutputFolder.IsOwnFile(input.Copy) && File.Exists(path) && !RunListing.HasHash(path, hash)
        select input.Copy;

    private static Record? ReadRecord(string path)
    {
        try
        {
            return File.Exists(path) ? RecordReader.Read<Record>(JsonElement.Parse(File.ReadAllText(path))) : null;
        }
        catch (Exception cause) when (cause is JsonException or FormatException)
        {
            string problem = cause is JsonException ? "this is not valid JSON" : cause.Message.TrimStart('.');
            throw new InputException(new Place(path), $"{problem}.", "Restore it as chub wrote it, or remove it.");
        }
    }

    private IEnumerable<Input> Unrecorded()
    {
        string inputs = Path.Join(folder, OutputFolder.InputsFolder);
        foreach (
            string path in Directory.Exists(inputs) ? Directory.GetFiles(inputs, "*", SearchOption.AllDirectories).Order().ToArray() : [])
        {
            using FileStream file = File.OpenRead(path);
            yield return new(Path.GetRelativePath(folder, path).Replace('\\', '/'), RunListing.HashOf(file));
        }
    }

    private FlatSettings? ReadStated()
    {
        try
        {
            return Edited().Contains(StudyName) ? null : new FlatSettings(StudyPath);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private sealed record Record(Input[] Inputs, string? Version = null, string? Engine = null);

    /// <param name="Sha256">Of the source.</param>
    private sealed record Input(string Copy, string Sha256, string? CopySha256 = null)
    {
        /// <summary>An early run.json has only the sources' hashes, which are those of the copies for all but the study.</summary>
        public string? HashOfCopy => CopySha256 ?? (Copy == StudyName ? null : Sha256);
    }
}
