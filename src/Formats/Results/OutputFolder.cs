using System.Text.Json;
using System.Text.RegularExpressions;

namespace ChubMackerel.Formats.Results;

/// <summary>A folder that belongs to chub, locked for as long as this object lives.</summary>
/// <remarks>
/// New files are written whole in a staging folder and then renamed into place, run.json last. A reader therefore never sees half a
/// file, and an interrupted run leaves the last finished one as it was. The system frees the lock if the process dies.
/// </remarks>
internal sealed partial class OutputFolder : IDisposable
{
    public const string InputsFolder = "inputs";
    public const string RunFile = "run.json";
    public const string ReportFile = "report.html";

    private const string OwnFolder = ".chub", ReportFolder = "report";
    private const int ReadOnlyDisk = 30; // EROFS
    private const string ChooseAnother = "Choose a new or empty folder with --out.";

    private readonly FileStream lockFile;
    private readonly string[] oldFiles;
    private readonly OrderedDictionary<string, FileStream> staged = [];

    private OutputFolder(string path, FileStream lockFile, string[] oldFiles) =>
        (Path, this.lockFile, this.oldFiles) = (path, lockFile, oldFiles);

    public string Path { get; }

    /// <summary>Where an embedded silo keeps its outcomes.</summary>
    public string StorePath => Join(OwnFolder, "outcomes.sqlite");

    /// <summary>The files made by <see cref="Create"/> so far.</summary>
    public IEnumerable<string> NewFiles => staged.Keys;

    private string Staging => Join(OwnFolder, "staging");

    /// <param name="inputs">The paths of the study and its data, none of which may be among the files that a run replaces.</param>
    /// <exception cref="InputException">The folder holds something else, is in use, or cannot be written.</exception>
    public static OutputFolder Open(string path, IEnumerable<string> inputs)
    {
        var place = new Place(path);
        try
        {
            if (path.Length == 0) throw new InputException(new Place("--out"), "the folder's name is empty.", ChooseAnother);
            if (File.Exists(path)) throw new InputException(place, "this is a file, not a folder.", ChooseAnother);
            string lockPath = System.IO.Path.Join(path, OwnFolder, "lock");
            string[]? oldFiles = FilesOfLastRun(path);
            bool isEmpty = !Directory.Exists(path)
                || Directory.EnumerateFileSystemEntries(path).All(entry => System.IO.Path.GetFileName(entry) == OwnFolder);
            if (oldFiles is null && !isEmpty && !IsOursAlone(path, lockPath))
            {
                throw new InputException(
                    place, "the folder holds files that are not a run of chub, and will not be overwritten.", ChooseAnother);
            }

            foreach (string input in inputs.Where(input => IsOwnFile(System.IO.Path.GetRelativePath(path, input).Replace('\\', '/'))))
            {
                throw new InputException(place, $"the run would overwrite its own input, {input}.", ChooseAnother);
            }

            Directory.CreateDirectory(System.IO.Path.Join(path, OwnFolder));
            return new OutputFolder(path, Lock(lockPath, place), oldFiles ?? []);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                place, $"the output folder cannot be used: {cause.Message}", "Choose a folder that you can write to with --out.");
        }
    }

    /// <summary>A folder that is known to hold a finished run, for its report to be written again.</summary>
    public static OutputFolder Reopen(string path)
    {
        try
        {
            Directory.CreateDirectory(System.IO.Path.Join(path, OwnFolder));
            return new OutputFolder(path, Lock(System.IO.Path.Join(path, OwnFolder, "lock"), new Place(path)), FilesOfLastRun(path) ?? []);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                new Place(path), $"the folder cannot be written: {cause.Message}", "Copy it to a place where you can write.");
        }
    }

    /// <exception cref="InputException">A newer chub wrote the folder.</exception>
    public static void CheckFormat(string path) => FilesOfLastRun(path);

    /// <summary>A new file, which appears in the folder at <see cref="Commit"/>.</summary>
    public Stream Create(string name)
    {
        Directory.CreateDirectory(Staging);
        return staged[CheckName(name)] =
            new FileStream(System.IO.Path.Join(Staging, $"{staged.Count}"), FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16);
    }

    /// <summary>Puts the new files in place, in the order in which they were made, and removes those that only the last run had.</summary>
    public void Commit()
    {
        foreach (FileStream file in staged.Values)
        {
            file.Flush(flushToDisk: true);
            file.Dispose();
        }

        Remove(oldFiles.Except(staged.Keys));
        foreach ((string name, FileStream file) in staged) MoveIntoPlace(file.Name, name);
    }

    /// <summary>Puts a report in place of the last, beside results that are already committed.</summary>
    /// <remarks>run.json lists the new files first, so that a later run removes them even if this one is cut short.</remarks>
    public void ReplaceReport(IReadOnlyDictionary<string, byte[]> files)
    {
        if (FilesOfLastRun(Path) is { } listed)
        {
            Remove(listed.Where(name => IsReportFile(name) && !files.ContainsKey(name)));
            Put(
                RunFile,
                RunRecord.WithFiles(File.ReadAllText(Join(RunFile)), [.. listed.Where(name => !IsReportFile(name)), .. files.Keys]));
        }

        foreach ((string name, byte[] bytes) in files) Put(name, bytes);

        void Put(string name, byte[] bytes)
        {
            string whole = System.IO.Path.Join(Directory.CreateDirectory(Staging).FullName, ReportFolder);
            using (var file = new FileStream(whole, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
            {
                file.Write(bytes);

                // A report can be made again, so its hundreds of files need not wait for the disk.
                file.Flush(flushToDisk: name == RunFile);
            }

            MoveIntoPlace(whole, CheckName(name));
        }
    }

    public void Dispose()
    {
        foreach (FileStream file in staged.Values.Where(file => file.CanWrite)) Discard(file);
        if (Directory.Exists(Staging)) Directory.Delete(Staging, recursive: true);
        lockFile.Dispose();
    }

    private static void Discard(FileStream file)
    {
        try
        {
            file.Dispose();
        }
        catch (IOException)
        {
            // The disk is full, which has been reported already; the file is about to be deleted.
        }
    }

    private static FileStream Lock(string path, Place folder)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException cause) when (File.Exists(path) && cause.HResult != ReadOnlyDisk)
        {
            throw new InputException(
                folder, "another chub is running in this folder.", "Wait for it to finish, or choose another folder with --out.");
        }
    }

    /// <summary>A run that was killed while it put its first files in place has left no run.json, but nothing else either.</summary>
    private static bool IsOursAlone(string path, string lockPath) => File.Exists(lockPath) && Directory
        .EnumerateFiles(path, "*", SearchOption.AllDirectories)
        .Select(file => System.IO.Path.GetRelativePath(path, file).Replace('\\', '/'))
        .All(name => name.StartsWith($"{OwnFolder}/", StringComparison.Ordinal) || IsOwnFile(name));

    /// <summary>The files that the folder's run.json lists, or null if it has no run.json of ours.</summary>
    private static string[]? FilesOfLastRun(string folder)
    {
        string path = System.IO.Path.Join(folder, RunFile);
        if (!File.Exists(path)) return null;
        try
        {
            using FileStream stream = File.OpenRead(path);
            using JsonDocument document = JsonDocument.Parse(stream);
            JsonElement run = document.RootElement;
            if (run.GetProperty("program").GetString() != RunRecord.Program) return null;
            return run.GetProperty("format").GetInt32() <= RunRecord.Format
                ? [.. run.GetProperty("files").EnumerateArray().Select(file => $"{file}")]
                : throw new InputException(new Place(path), "a newer chub wrote this folder.", $"Use that version. {ChooseAnother}");
        }
        catch (Exception cause) when (cause is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private static bool IsOwnFile(string name) => OwnFilePattern().IsMatch(name);

    private static bool IsReportFile(string name) => name == ReportFile || name.StartsWith($"{ReportFolder}/", StringComparison.Ordinal);

    private static string CheckName(string name) =>
        IsOwnFile(name) ? name : throw new InvalidDataException($"\"{Words.Shorten(name)}\" is not the name of an output file.");

    private void MoveIntoPlace(string whole, string name)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Join(name))!);
        File.Move(whole, Join(name), overwrite: true);
    }

    /// <summary>A folder of the report goes with its last file.</summary>
    private void Remove(IEnumerable<string> names)
    {
        foreach (string name in names.Where(name => IsOwnFile(name) && File.Exists(Join(name))))
        {
            File.Delete(Join(name));
            string parent = System.IO.Path.GetDirectoryName(Join(name))!;
            if (IsReportFile(name) && !Directory.EnumerateFileSystemEntries(parent).Any()) Directory.Delete(parent);
        }
    }

    private string Join(params string[] parts) => System.IO.Path.Join([Path, .. parts]);

    [GeneratedRegex(
        @"\A(results\.json|run\.json|tables/\w+\.csv|inputs/(study\.toml|data(/[\w-][\w.-]*){1,2})"
        + @"|report(\.html|/[\w-]+/[\w-]+\.(svg|csv)))\z")]
    private static partial Regex OwnFilePattern();
}
