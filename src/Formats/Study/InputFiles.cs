using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>The files that a study names. Each is read once, however many scenarios use it.</summary>
internal sealed class InputFiles(TextFile study)
{
    private readonly OrderedDictionary<string, TextFile> files = [];
    private readonly OrderedDictionary<(string Path, string? Encoding), YearTable> tables = [];
    private readonly OrderedDictionary<(string Path, LengthUnit? Unit), SampleFile> samples = [];
    private readonly Dictionary<(string File, Range Span), string> mentions = [];
    private readonly Dictionary<(string File, Range Span), string> sheets = [];
    private readonly Dictionary<string, SheetUse> workbooks = [];
    private readonly string studyText = study.Text();
    private readonly Dictionary<(string Path, Type Kind), object> readings = [];

    /// <summary>
    /// By the full path that the study names. A file's own copy has no name yet; those in a folder have theirs within it.
    /// </summary>
    private readonly OrderedDictionary<string, List<InputCopy>> copies = [];

    public IEnumerable<YearTable> Tables => tables.Values;

    public IEnumerable<SampleFile> Samples => samples.Values;

    public InputAccount Account { get; } = new();

    /// <summary>The <c>data.encoding</c> of the scenario that is being read.</summary>
    public string? StatedEncoding { get; set; }

    /// <summary>Whether the file at a path is the study, or one that it names.</summary>
    public bool IsNamed(string path) => copies.Keys.Append(study.Path).Any(named => UserFiles.AreSame(named, path));

    public void UseEncodingOf(TomlValue settings) =>
        StatedEncoding = settings.Section("data").IfEnabled(DataKeys.Encoding)?.OneOf(TextDecoder.Encodings.Keys);

    /// <summary>Whether a value has been read as the path of a file.</summary>
    public bool IsPath(TomlValue value) => mentions.ContainsKey(KeyOf(value));

    /// <summary>One that has read nothing yet. It can serve the keys of several studies, but then has no <see cref="Copies"/>.</summary>
    public InputFiles Fresh() => new(study);

    /// <summary>A file with what the study knows of its encoding.</summary>
    public TextFile InStudy(TextFile file) => file with { StatedEncoding = StatedEncoding, StudyText = studyText };

    public YearTable Table(TomlValue path)
    {
        (string key, TextFile file) = Open(path);
        if (!tables.TryGetValue((key, StatedEncoding), out YearTable? table))
        {
            tables[(key, StatedEncoding)] = table = TableReader.Read(file);
        }

        Account.DrawOn(table);
        DrawOnSheet(path, table.SheetNames);
        return table;
    }

    /// <summary>A sample of length at age, which keeps its fits.</summary>
    /// <param name="unit">That of its lengths, unless its header names one.</param>
    public SampleFile Sample(TomlValue path, LengthUnit? unit)
    {
        (string key, TextFile file) = Open(path);
        if ((samples.GetValueOrDefault((key, null)) ?? samples.GetValueOrDefault((key, unit))) is not { } sample)
        {
            sample = SampleReader.Read(file, unit, "unit = \"mm\" or \"cm\" in natural_mortality");
            samples[(key, sample.HeaderHasUnit ? null : unit)] = sample;
        }

        DrawOnSheet(path, sample.SheetNames);
        return sample;
    }

    /// <summary>The readings of a table that has a layout of its own.</summary>
    public (string Path, Sheet[] Readings) Sheets(TomlValue path)
    {
        TextFile file = Open(path).File;
        Sheet[] readings = Sheet.Readings(file);
        DrawOnSheet(path, readings.FirstOrDefault()?.SheetNames ?? []);
        return (file.Path, readings);
    }

    /// <summary>Reads the file at a path, so that it is among the <see cref="Copies"/>, and returns its full path.</summary>
    public string Mention(TomlValue path)
    {
        TextFile file = Once(path, (joined, keep) =>
        {
            TextFile read = TextFile.Read(joined, path.Place);
            keep(InputCopy.Of(read, "", read.Bytes));
            return read;
        });
        files[mentions[KeyOf(path)]] = file;
        return mentions[KeyOf(path)];
    }

    /// <summary>What is made of the file or folder at a path, however often the study names it.</summary>
    /// <param name="read">Takes the path as the user would know it, and a way to add to the <see cref="Copies"/>.</param>
    public T Once<T>(TomlValue path, Func<string, Action<InputCopy>, T> read)
        where T : class
    {
        if (mentions.TryGetValue(KeyOf(path), out string? fullPath) && readings.TryGetValue((fullPath, typeof(T)), out object? known))
        {
            return (T)known;
        }

        if (path.Text.Length == 0 || path.Text.Any(char.IsControl))
        {
            throw path.MustBe("the path of a file", "Correct it, with / and not \\ between folders.");
        }

        (string name, string? sheet) = TextFile.SplitSheet(path.Text);
        if (sheet is not null) sheets[KeyOf(path)] = sheet;
        string joined = Path.Combine(Path.GetDirectoryName(path.Place.File) ?? "", name);
        fullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(joined));
        if (!readings.TryGetValue((fullPath, typeof(T)), out known))
        {
            InputLog.Note(fullPath);
            var kept = new List<InputCopy>();
            readings[(fullPath, typeof(T))] = known = read(joined, kept.Add);
            copies[fullPath] = [.. copies.GetValueOrDefault(fullPath, []).UnionBy(kept, copy => copy.Name)];
        }

        mentions[KeyOf(path)] = fullPath;
        return (T)known;
    }

    /// <summary>
    /// The study and the files read so far, as a folder that stands alone: the study's paths are rewritten to lead to the copies.
    /// </summary>
    public InputCopy[] Copies()
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        Dictionary<string, string> names = copies.Keys.ToDictionary(path => path, path => $"data/{UniqueName(path, taken)}");
        string text = studyText;
        foreach (((string file, Range span), string path) in mentions.OrderByDescending(mention => mention.Key.Span.Start.Value))
        {
            string sheet = sheets.TryGetValue((file, span), out string? name) ? $"#{name.Replace("\"", "\\\"")}" : "";
            text = $"{text[..span.Start]}\"{names[path]}{sheet}\"{text[span.End..]}";
        }

        return
        [
            InputCopy.Of(study, "study.toml", Encoding.UTF8.GetBytes(text)),
            .. copies.SelectMany(pair => pair.Value, (pair, copy) => copy with { Name = $"{names[pair.Key]}/{copy.Name}".TrimEnd('/') }),
        ];
    }

    private static (string File, Range Span) KeyOf(TomlValue path) => (path.Place.File, path.Span);

    private (string Key, TextFile File) Open(TomlValue path)
    {
        string fullPath = Mention(path);
        return sheets.TryGetValue(KeyOf(path), out string? sheet)
            ? ($"{fullPath}#{sheet}", InStudy(files[fullPath]) with { Sheet = sheet })
            : (fullPath, InStudy(files[fullPath]));
    }

    private void DrawOnSheet(TomlValue path, string[] names)
    {
        if (!sheets.TryGetValue(KeyOf(path), out string? sheet)) return;
        string workbook = mentions[KeyOf(path)];
        if (!workbooks.TryGetValue(workbook, out SheetUse? use)) workbooks[workbook] = use = new(Path.GetFileName(workbook), names);
        use.Add(sheet);
        Account.DrawOn(use);
    }

    private static string UniqueName(string path, HashSet<string> taken)
    {
        string safe = string.Concat(
            Path.GetFileName(path).TakeLast(60).Select(c => char.IsLetterOrDigit(c) || c is '.' or '-' ? c : '_')).Trim('.');
        string name = safe.Length > 0 && !IsWindowsDevice(safe) ? safe : $"_{safe}";
        for (int copy = 2; !taken.Add(name); copy++) name = $"{copy}-{safe}";
        return name;
    }

    /// <summary>Windows cannot hold a file of such a name, whatever its ending, and a folder of results may be fetched there.</summary>
    private static bool IsWindowsDevice(string name) => name.Split('.')[0].ToUpperInvariant()
        is "CON" or "PRN" or "AUX" or "NUL" or ['C', 'O', 'M', >= '1' and <= '9'] or ['L', 'P', 'T', >= '1' and <= '9'];
}
