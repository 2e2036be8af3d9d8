namespace ChubMackerel.Formats.Text;

/// <summary>Inputs as they lie on a user's desktop: open in other programs, and among the files that those leave.</summary>
internal static class UserFiles
{
    /// <summary>Whether names that differ only in case are one file, as on the usual disks of Windows and macOS.</summary>
    public static bool IgnoreCase => OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();

    public static bool AreSame(string path, string other) => Path.GetFullPath(path)
        .Equals(Path.GetFullPath(other), IgnoreCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal);

    /// <summary>A spreadsheet keeps its file open for writing, so a reader must be willing to share it with a writer.</summary>
    public static FileStream OpenShared(string path)
    {
        InputLog.Note(path);
        return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
    }

    /// <summary>The paths of a folder's files in a fixed order, without those that file managers and editors keep for themselves.</summary>
    /// <param name="levelsBelow">How deep to go into its subfolders.</param>
    public static string[] In(string folder, Place namedAt, int levelsBelow = 0)
    {
        InputLog.Note(folder);
        var options = new EnumerationOptions
        {
            RecurseSubdirectories = levelsBelow > 0,
            MaxRecursionDepth = levelsBelow,
            IgnoreInaccessible = false,
            AttributesToSkip = levelsBelow > 0 ? FileAttributes.Hidden | FileAttributes.System : FileAttributes.None,
        };
        try
        {
            return [.. Directory.EnumerateFiles(folder, "*", options).Where(path => !IsClutter(path)).Order(StringComparer.Ordinal)];
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(namedAt, $"the folder {folder} cannot be read: {cause.Message}", "Check its path and permissions.");
        }
    }

    /// <summary>An editor's backup is no input either, though it is someone's work.</summary>
    public static bool IsClutter(string path) => Clutter.Is(Path.GetFileName(path)) || path.EndsWith('~');
}
