using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Ices;

/// <summary>Finds a stock's Lowestoft files by their usual names: in a folder, by those or the VPA suite's, or by its index file.</summary>
internal sealed class IcesFiles
{
    /// <summary>What an index file names, in order, after its title and its sex code. The landings in weight are not used.</summary>
    private static readonly string[] InIndex = ["the landings", "cn.dat", "cw.dat", "sw.dat", "nm.dat", "mo.dat", "pf.dat", "pm.dat"];

    private static readonly Dictionary<string, string[]> SuiteNames = new()
    {
        ["cn.dat"] = ["canum"],
        ["cw.dat"] = ["weca"],
        ["sw.dat"] = ["west"],
        ["nm.dat"] = ["natmor"],
        ["mo.dat"] = ["matprop"],
        ["pf.dat"] = ["fprop"],
        ["pm.dat"] = ["mprop"],
        ["lw.dat"] = ["weland"],
        ["survey.dat"] = ["fleet", "tun", "tuning"],
    };

    private readonly TomlValue key;
    private readonly string folder;
    private readonly string[] present;
    private readonly Func<TextFile, string, TextFile> adopt;
    private readonly Dictionary<string, string> listed = [];
    private readonly HashSet<string> opened = [];

    /// <param name="adopt">
    /// Gives the study each file under its usual name, and returns it with what the study knows of its encoding.
    /// </param>
    public IcesFiles(string path, TomlValue key, Func<TextFile, string, TextFile> adopt)
    {
        (this.key, this.adopt) = (key, adopt);
        bool isIndex = File.Exists(path);
        folder = !isIndex ? path : Path.GetDirectoryName(path) is [_, ..] parent ? parent : ".";
        if (!Directory.Exists(folder))
        {
            throw key.Error(
                $"there is no folder {folder}.", "Give the folder that holds cn.dat, or an index file, relative to the study file.");
        }

        present = UserFiles.In(folder, key.Place);
        if (isIndex) ReadIndex(TextFile.Read(path, key.Place));
    }

    public IEnumerable<string> Unread => present.Except(opened);

    /// <summary>The files that stand in under another name, in words.</summary>
    public List<string> Renamed { get; } = [];

    /// <summary>As in cn_00002.dat.</summary>
    /// <param name="fleet">Counted from 0.</param>
    public static string Numbered(string stem, int fleet) => $"{stem}_{fleet + 1:D5}.dat";

    public bool Has(string name) => Find(name) is not null;

    public TextFile Open(string name)
    {
        string path = Find(name) ?? throw key.Error(
            $"{folder} has no {name}.",
            "It needs cn.dat or cn_00001.dat and so on, cw.dat, sw.dat, mo.dat, nm.dat and survey.dat. Or name the VPA suite's index "
                + "file.");
        if (opened.Add(path) && Exactly(name) != path) Renamed.Add($"{Words.Shorten(Path.GetFileName(path))} as {name}");
        return adopt(TextFile.Read(path, key.Place), name);
    }

    private string? Find(string name) => listed.GetValueOrDefault(name) ?? Exactly(name) ?? BySuiteName(name);

    /// <summary>Folders that were made on Windows may have the names in capitals.</summary>
    private string? Exactly(string name) => present.Where(other => Path.GetFileName(other).Equals(name, StringComparison.OrdinalIgnoreCase))
        .MaxBy(other => Path.GetFileName(other) == name);

    /// <summary>Such a name may follow the stock's, and have any extension. Only a folder without the usual names is searched.</summary>
    private string? BySuiteName(string name)
    {
        if (Exactly("cn.dat") is not null || Exactly(Numbered("cn", 0)) is not null) return null;
        string[] found =
        [
            .. present.Where(path => SuiteNames.GetValueOrDefault(name, [])
                .Any(suite => Path.GetFileNameWithoutExtension(path).EndsWith(suite, StringComparison.OrdinalIgnoreCase))),
        ];
        return found.Length <= 1 ? found.FirstOrDefault() : throw key.Error(
            $"{Words.List([.. found.Select(path => Words.Shorten(Path.GetFileName(path)))])} could each stand for {name}.",
            "Name the index file in data.ices, or keep one of them.");
    }

    /// <summary>The files are known by their order, since the codes within them are unreliable. Tuning data may follow them.</summary>
    private void ReadIndex(TextFile index)
    {
        opened.UnionWith(present.Where(path => Path.GetFullPath(path) == Path.GetFullPath(index.Path)));
        IcesLine[] lines = [.. IcesLine.In(index).Skip(2).Where(line => line.Text.Length > 0)];
        if (lines.Length < InIndex.Length)
        {
            throw new InputException(
                new Place(index.Path),
                $"an index file names {InIndex.Length} files or more after its first two lines, but this has {lines.Length}.",
                "Name the landings, catch numbers, catch weights, stock weights, M, maturity, and F and M before spawning. Or name a "
                    + "folder.");
        }

        foreach ((string name, IcesLine line) in InIndex.Zip(lines).Skip(1))
        {
            listed[name] = Named(line) ?? throw line.Error(
                $"there is no file \"{Words.Shorten(line.Text)}\" beside the index file, to stand for {name}.",
                "Correct the name, or copy the file there.");
        }

        // The third line of tuning data is a name, where the other files have years.
        string[] tuning =
        [
            .. lines.Skip(InIndex.Length).Select(Named).OfType<string>()
                .Where(path => IcesLine.In(TextFile.Read(path, key.Place)) is [_, _, { Text: [var first, ..] }, ..]
                    && !char.IsDigit(first)),
        ];
        if (tuning.Length > 1) throw lines[^1].Error("the index file names two files of tuning data.", "Join them into one.");
        if (tuning is [var only]) listed["survey.dat"] = only;

        string? Named(IcesLine line) => Exactly(line.Text.Trim('"').Split('/', '\\')[^1]);
    }
}
