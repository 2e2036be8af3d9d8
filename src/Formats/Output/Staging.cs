using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>New files for a folder, which take the place of the old ones all together or not at all. It holds the folder's lock.</summary>
/// <remarks>
/// Files are written whole in a hidden folder. Then an <see cref="IncompleteMark"/> is set, the old files are moved aside, the new ones
/// are moved in, and the mark is removed. If a file will not move, those that did are moved back. If that fails too, or the process
/// dies, the mark stays. The system frees the lock if the process dies.
/// </remarks>
internal sealed class Staging : IDisposable
{
    public const string LockName = "lock";

    private const string WorkPrefix = "staging";
    private const int ReadOnlyDisk = 30; // EROFS

    private readonly OrderedDictionary<string, FileStream> files = [];
    private readonly string folder, ownFolder, work;
    private readonly FileStream lockFile;
    private int scratchFiles;

    /// <param name="ownName">The name of the hidden folder.</param>
    /// <exception cref="InputException">Another chub has the lock.</exception>
    public Staging(string folder, string ownName)
    {
        this.folder = folder;
        ownFolder = Directory.CreateDirectory(Path.Join(folder, ownName)).FullName;

        // A new name, so that what an earlier run could not remove is not in the way.
        work = Path.Join(ownFolder, $"{WorkPrefix}-{Guid.NewGuid().ToString("N")[..8]}");
        string lockPath = Path.Join(ownFolder, LockName);
        try
        {
            lockFile = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException cause) when (File.Exists(lockPath) && cause.HResult != ReadOnlyDisk)
        {
            throw new InputException(
                new Place(folder),
                "another chub is running in this folder.",
                "Wait for it to finish, or choose another folder with --out.");
        }

        Discard();
    }

    /// <summary>The new files so far, by their paths in the folder.</summary>
    public IReadOnlyDictionary<string, FileStream> Files => files;

    /// <summary>Clean-up, which never fails a run. What it leaves is tried again by the next.</summary>
    public static bool Try(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception cause) when (IsFileError(cause))
        {
            return false;
        }
    }

    public Stream Create(string name) =>
        files[name] = new FileStream(Scratch(), FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);

    /// <summary>Puts the new files in place, in the order in which they were made, and removes those that only the last run had.</summary>
    /// <exception cref="IOException">A file could not be replaced. The message names it, and says what the folder holds.</exception>
    public void Commit(IEnumerable<string> oldFiles, IncompleteMark mark)
    {
        foreach (FileStream file in files.Values)
        {
            file.Flush(flushToDisk: true);
            file.Dispose();
        }

        string[] names = [.. oldFiles.Union(files.Keys)];
        bool wasMarked = mark.IsIn(folder);
        Put(mark.Name, mark.Listing(names), waitForDisk: true);
        var undo = new Stack<Action>();
        try
        {
            foreach (string name in names.Where(name => File.Exists(PathOf(name))))
            {
                string aside = Scratch();
                Change(name, () => File.Move(PathOf(name), aside, overwrite: true));
                undo.Push(() => MoveIn(aside, name));
            }

            foreach ((string name, FileStream file) in files)
            {
                MoveIn(file.Name, name);
                undo.Push(() => Delete(name));
            }

            Delete(mark.Name);
        }
        catch (IOException failure)
        {
            bool isRestored = undo.Count(Try) == undo.Count && !wasMarked && Try(() => Delete(mark.Name));
            throw new IOException(
                $"{failure.Message} {(isRestored ? "The folder is as it was." : $"Until then the folder is marked with {mark.Name}.")}");
        }
        finally
        {
            RemoveEmptyFolders(names);
        }
    }

    /// <summary>Replaces one file at once.</summary>
    public void Put(string name, byte[] bytes, bool waitForDisk)
    {
        string whole = Scratch();
        using (var file = new FileStream(whole, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0))
        {
            file.Write(bytes);
            file.Flush(waitForDisk);
        }

        MoveIn(whole, name);
    }

    /// <summary>Removes some files at once.</summary>
    public void Remove(string[] names)
    {
        foreach (string name in names.Where(name => File.Exists(PathOf(name)))) Delete(name);
        RemoveEmptyFolders(names);
    }

    /// <summary>Forgets the new files, and clears away all that this run or an earlier one has staged.</summary>
    public void Discard()
    {
        foreach (FileStream file in files.Values) Try(file.Dispose);
        files.Clear();
        Try(() =>
        {
            string[] leftovers = Directory.GetDirectories(ownFolder, $"{WorkPrefix}*");
            foreach (string leftover in leftovers) Try(() => Directory.Delete(leftover, recursive: true));
        });
    }

    public void Dispose()
    {
        Discard();
        lockFile.Dispose();
    }

    private static bool IsFileError(Exception cause) => cause is IOException or UnauthorizedAccessException;

    /// <summary>On Windows an open file cannot be moved, and virus scanners and sync clients open each new one for a moment.</summary>
    private static void Patiently(Action change)
    {
        for (int milliseconds = 10; OperatingSystem.IsWindows() && milliseconds < 1000; milliseconds *= 2)
        {
            if (Try(change)) return;
            Thread.Sleep(milliseconds);
        }

        change();
    }

    private void MoveIn(string whole, string name) => Change(name, () =>
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.Move(whole, PathOf(name), overwrite: true);
    });

    private void Delete(string name) => Change(name, () => File.Delete(PathOf(name)));

    /// <summary>The system's own message names no file on Windows, and a staged one elsewhere.</summary>
    private void Change(string name, Action change)
    {
        try
        {
            Patiently(change);
        }
        catch (Exception cause) when (IsFileError(cause))
        {
            throw new IOException(
                $"{PathOf(name)} cannot be written: {cause.Message.TrimEnd('.')}.{Environment.NewLine}  Close it if a program has it open, "
                + "check its folder's permissions and free space, and repeat the command.");
        }
    }

    /// <summary>A folder goes with its last file.</summary>
    private void RemoveEmptyFolders(IEnumerable<string> names)
    {
        IEnumerable<string> parents = names.Select(name => Path.GetDirectoryName(name)!).Where(parent => parent != "").Distinct();
        foreach (string parent in parents.Select(PathOf))
        {
            Try(() =>
            {
                if (Directory.Exists(parent) && !Directory.EnumerateFileSystemEntries(parent).Any()) Directory.Delete(parent);
            });
        }
    }

    private string Scratch() => Path.Join(Directory.CreateDirectory(work).FullName, $"{scratchFiles++}");

    private string PathOf(string name) => Path.Join(folder, name);
}
