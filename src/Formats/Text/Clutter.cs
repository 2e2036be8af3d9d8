namespace ChubMackerel.Formats.Text;

/// <summary>What file managers, spreadsheets, disks and sync clients leave in a folder unasked. It is nobody's work.</summary>
internal static class Clutter
{
    private static readonly HashSet<string> Names = new(StringComparer.OrdinalIgnoreCase)
    {
        "Thumbs.db", "ehthumbs.db", "ehthumbs_vista.db", "desktop.ini", "$RECYCLE.BIN", "System Volume Information",
        "Icon\r", "__MACOSX", "lost+found", "@eaDir",
    };

    /// <summary>Hidden files, such as .DS_Store, ._catch.csv and LibreOffice's locks; Office's ~$ files; and some known names.</summary>
    public static bool Is(string name) => name is ['.', ..] or ['~', '$', ..] || Names.Contains(name);

    /// <summary>True too of a folder that is empty, or not there.</summary>
    public static bool IsAllIn(string folder) =>
        !Directory.Exists(folder) || Directory.EnumerateFileSystemEntries(folder).All(entry => Is(Path.GetFileName(entry)));

    /// <summary>All the other files in a folder and below it, by their paths from it, with slashes.</summary>
    public static IEnumerable<string> OtherFilesIn(string folder) => new DirectoryInfo(folder).EnumerateFileSystemInfos()
        .Where(entry => !Is(entry.Name))
        .SelectMany(entry => entry is DirectoryInfo { LinkTarget: null }
            ? OtherFilesIn(entry.FullName).Select(name => $"{entry.Name}/{name}")
            : [entry.Name]);
}
