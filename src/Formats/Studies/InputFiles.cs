using System.Text;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>The files that a study names. Each is read once, however many scenarios use it.</summary>
internal sealed class InputFiles(TextFile study)
{
    private readonly OrderedDictionary<string, (TextFile File, YearTable Table)> files = [];
    private readonly Dictionary<Range, string> mentions = [];

    public IEnumerable<YearTable> Tables => files.Values.Select(entry => entry.Table);

    public YearTable Table(TomlValue path)
    {
        if (!mentions.TryGetValue(path.Span, out string? fullPath))
        {
            if (path.Text.Length == 0 || path.Text.Any(char.IsControl))
            {
                throw path.MustBe("the path of a file", "Correct it, with / and not \\ between folders.");
            }

            string joined = Path.Combine(Path.GetDirectoryName(study.Path) ?? "", path.Text);
            fullPath = Path.GetFullPath(joined);
            if (!files.ContainsKey(fullPath))
            {
                TextFile file = TextFile.Read(joined, path.Place);
                files[fullPath] = (file, TableReader.Read(file));
            }

            mentions[path.Span] = fullPath;
        }

        return files[fullPath].Table;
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
            .. files.Select(pair => InputCopy.Of(pair.Value.File, names[pair.Key], pair.Value.File.Bytes)),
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
