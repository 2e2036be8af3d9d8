using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>The files that a study names. Each is read once, however many scenarios use it.</summary>
internal sealed class InputFiles(TextFile study)
{
    private readonly OrderedDictionary<string, TextFile> files = [];
    private readonly OrderedDictionary<string, YearTable> tables = [];
    private readonly OrderedDictionary<(string Path, LengthUnit? Unit), SampleFile> samples = [];
    private readonly Dictionary<Range, string> mentions = [];

    public IEnumerable<YearTable> Tables => tables.Values;

    public IEnumerable<SampleFile> Samples => samples.Values;

    public YearTable Table(TomlValue path)
    {
        string fullPath = Mention(path);
        return tables.TryGetValue(fullPath, out YearTable? table) ? table : tables[fullPath] = TableReader.Read(files[fullPath]);
    }

    /// <summary>A sample of length at age, which keeps its fits.</summary>
    /// <param name="unit">That of its lengths, unless its header names one.</param>
    public SampleFile Sample(TomlValue path, LengthUnit? unit)
    {
        string fullPath = Mention(path);
        if ((samples.GetValueOrDefault((fullPath, null)) ?? samples.GetValueOrDefault((fullPath, unit))) is { } known) return known;
        SampleFile sample = SampleReader.Read(files[fullPath], unit, "unit = \"mm\" or \"cm\" in natural_mortality");
        return samples[(fullPath, sample.HeaderHasUnit ? null : unit)] = sample;
    }

    /// <summary>Reads the file at a path, so that it is among the <see cref="Copies"/>, and returns its full path.</summary>
    public string Mention(TomlValue path)
    {
        if (mentions.TryGetValue(path.Span, out string? fullPath)) return fullPath;
        if (path.Text.Length == 0 || path.Text.Any(char.IsControl))
        {
            throw path.MustBe("the path of a file", "Correct it, with / and not \\ between folders.");
        }

        string joined = Path.Combine(Path.GetDirectoryName(study.Path) ?? "", path.Text);
        fullPath = Path.GetFullPath(joined);
        if (!files.ContainsKey(fullPath)) files[fullPath] = TextFile.Read(joined, path.Place);
        return mentions[path.Span] = fullPath;
    }

    /// <summary>
    /// The study and the files read so far, as a folder that stands alone: the study's paths are rewritten to lead to the copies.
    /// </summary>
    public InputCopy[] Copies()
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        Dictionary<string, string> names = files.Keys.ToDictionary(path => path, path => $"data/{UniqueName(path, taken)}");
        string text = study.Text();
        foreach ((Range span, string path) in mentions.OrderByDescending(mention => mention.Key.Start.Value))
        {
            text = $"{text[..span.Start]}\"{names[path]}\"{text[span.End..]}";
        }

        return
        [
            InputCopy.Of(study, "study.toml", Encoding.UTF8.GetBytes(text)),
            .. files.Select(pair => InputCopy.Of(pair.Value, names[pair.Key], pair.Value.Bytes)),
        ];
    }

    private static string UniqueName(string path, HashSet<string> taken)
    {
        string safe = string.Concat(
            Path.GetFileName(path).TakeLast(60).Select(c => char.IsLetterOrDigit(c) || c is '.' or '-' ? c : '_')).Trim('.');
        string name = safe.Length > 0 ? safe : "_";
        for (int copy = 2; !taken.Add(name); copy++) name = $"{copy}-{safe}";
        return name;
    }
}
