using System.Text.RegularExpressions;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Output;

/// <summary>A folder that belongs to chub, locked for as long as this object lives.</summary>
/// <remarks>It holds one whole run, or else an <see cref="IncompleteMark"/> until the next run mends it.</remarks>
internal sealed partial class OutputFolder : IDisposable
{
    public const string InputsFolder = "inputs";
    public const string RunFile = "run.json";
    public const string ReportFile = "report.html";
    public const string ChooseAnother = "Choose a new or empty folder with --out.";

    private const string OwnFolder = ".chub";

    private readonly Staging staging;

    private OutputFolder(string path)
    {
        Path = path;
        staging = new Staging(path, OwnFolder);
    }

    public string Path { get; }

    /// <summary>Where an embedded silo keeps its outcomes.</summary>
    public string StorePath => System.IO.Path.Join(Path, OwnFolder, "outcomes.sqlite");

    /// <summary>The files made by <see cref="Create"/> so far.</summary>
    public IReadOnlyDictionary<string, FileStream> NewFiles => staging.Files;

    /// <param name="inputs">The paths of the study and its data, none of which may be among the files that a run replaces.</param>
    /// <exception cref="InputException">The folder holds something else, is in use, or cannot be written.</exception>
    public static OutputFolder Open(string path, IEnumerable<string> inputs)
    {
        var place = new Place(path);
        try
        {
            if (path.Length == 0) throw new InputException(new Place("--out"), "the folder's name is empty.", ChooseAnother);
            if (File.Exists(path)) throw new InputException(place, "this is a file, not a folder.", ChooseAnother);
            if (RunListing.In(path) is null && !IncompleteMark.OfRun.IsIn(path) && !Clutter.IsAllIn(path) && !IsOursAlone(path))
            {
                throw new InputException(
                    place, "the folder holds files that are not a run of chub, and will not be overwritten.", ChooseAnother);
            }

            CheckApart(path, inputs);
            return new OutputFolder(path);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                place, $"the output folder cannot be used: {cause.Message}", "Choose a folder that you can write to with --out.");
        }
    }

    /// <exception cref="InputException">An input is among the files that a run in the folder replaces.</exception>
    public static void CheckApart(string path, IEnumerable<string> inputs)
    {
        foreach (string input in inputs)
        {
            string name = System.IO.Path.GetRelativePath(path, input).Replace('\\', '/');
            if (!IsOwnFile(UserFiles.IgnoreCase ? name.ToLowerInvariant() : name)) continue;
            throw new InputException(new Place(path), $"the run would overwrite its own input, {input}.", ChooseAnother);
        }
    }

    /// <summary>A folder that is known to hold a finished run, for its report to be written again.</summary>
    public static OutputFolder Reopen(string path)
    {
        try
        {
            return new OutputFolder(path);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                new Place(path), $"the folder cannot be written: {cause.Message}", "Copy it to a place where you can write.");
        }
    }

    /// <summary>Checks that the results and the tables in a folder are of one run. A table may be missing, and so may run.json.</summary>
    /// <exception cref="InputException">They are not, or a newer chub wrote them.</exception>
    public static void CheckWhole(string path)
    {
        RunListing? listing = RunListing.In(path);
        IncompleteMark.OfRun.CheckAbsent(path);
        if (listing is null) return;
        foreach ((string name, string hash) in listing.Hashes.Where(file => IsOwnFile(file.Key)))
        {
            string file = System.IO.Path.Join(path, name);
            if (!File.Exists(file) || RunListing.HasHash(file, hash)) continue;
            throw new InputException(
                new Place(file),
                $"this is not the file that {RunFile} records. It is of another run, or was edited or damaged.",
                name == ResultsFile.Name
                    ? "Restore it as chub wrote it, or run the study again."
                    : "Move it out of the folder, or run the study again.");
        }
    }

    public static bool IsOwnFile(string name) => OwnFilePattern().IsMatch(name);

    /// <summary>A new file, which appears in the folder at <see cref="Commit"/>.</summary>
    public Stream Create(string name) => staging.Create(CheckName(name));

    public void DiscardNewFiles() => staging.Discard();

    /// <summary>What the user must be told of the Word and Excel files that the last <see cref="Commit"/> outdated.</summary>
    public string[] OutdatedPapers { get; private set; } = [];

    /// <inheritdoc cref="Staging.Commit"/>
    public void Commit()
    {
        RunListing? last = RunListing.In(Path);
        IEnumerable<string> listed = last?.Files
            ?? Clutter.OtherFilesIn(Path).Where(name => IsOfReport(name) || TableSet.IsKnownFile(name));
        staging.Commit(listed.Concat(IncompleteMark.OfRun.LinesIn(Path)).Where(IsOwnFile), IncompleteMark.OfRun);
        OutdatedPapers = new Papers(Path, staging, last).Retire();
    }

    /// <summary>Puts a report in place of the last, beside results that are already committed.</summary>
    /// <remarks>run.json lists the new files first, so that a later run removes them even if this one is cut short.</remarks>
    /// <param name="stem">The name of its page and of its folder. The other form of the report stays.</param>
    public void ReplaceReport(string stem, IReadOnlyDictionary<string, byte[]> files)
    {
        if (RunListing.In(Path)?.Files is { } listed)
        {
            string[] old = [.. listed.Where(name => name.Split('/', '.')[0] == stem)];
            staging.Remove([.. old.Where(name => IsOwnFile(name) && !files.ContainsKey(name))]);
            staging.Put(RunFile, RunRecord.With(Path, "files", [.. listed.Except(old), .. files.Keys]), waitForDisk: true);
        }

        // A report can be made again, so its hundreds of files need not wait for the disk.
        foreach ((string name, byte[] bytes) in files) staging.Put(CheckName(name), bytes, waitForDisk: false);
    }

    /// <inheritdoc cref="Papers.Put"/>
    public void PutPaper(string name, byte[] bytes) => new Papers(Path, staging, RunListing.In(Path)).Put(name, bytes);

    public void Dispose() => staging.Dispose();

    /// <summary>A folder that has lost its run.json is still known by its lock, if it holds nothing else but our files.</summary>
    private static bool IsOursAlone(string path) =>
        File.Exists(System.IO.Path.Join(path, OwnFolder, Staging.LockName))
        && Clutter.OtherFilesIn(path).All(name => IsOwnFile(name) || Papers.Names.Contains(name));

    private static bool IsOfReport(string name) => name.StartsWith("report", StringComparison.Ordinal);

    private static string CheckName(string name) =>
        IsOwnFile(name) ? name : throw new InvalidDataException($"\"{Words.Shorten(name)}\" is not the name of an output file.");

    [GeneratedRegex(
        @"\A(results\.json|run\.json|tables/\w+\.csv|inputs/(study\.toml|data(/[\w-][\w.-]*){1,2})"
        + @"|report(-short)?(\.html|/[\w-]+/[\w-]+\.(svg|png|csv)))\z")]
    private static partial Regex OwnFilePattern();
}
