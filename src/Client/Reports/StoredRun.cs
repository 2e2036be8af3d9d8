using System.Security.Cryptography;
using System.Text.Json;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Reports;

/// <summary>An output folder as it is read back: results.json, the study in inputs/, and run.json if it is there.</summary>
internal sealed class StoredRun : IDisposable
{
    private const string StudyName = $"{OutputFolder.InputsFolder}/study.toml";

    private static readonly string[] Needed = [ResultsFile.Name, StudyName];

    private readonly ResultsFile results;
    private readonly OrderedDictionary<string, Stored> scenarios = [];
    private readonly long end;

    /// <exception cref="InputException">The folder is not a finished run, or its parts do not belong together.</exception>
    public StoredRun(string folder)
    {
        CheckFolder(folder);
        (Folder, StudyPath) = (folder, Path.Join(folder, StudyName));
        results = new ResultsFile(folder);
        try
        {
            foreach ((string name, JsonElement json, long start, long stop) in results.Scenarios())
            {
                var scenario = new Node(json);
                scenarios[name] = new(start, scenario["converged"].Flag, Shape(scenario));
                end = stop;
            }

            Members = scenarios.Count > 0 ? new Node(results.Study(end)) : throw results.Damaged(0, "it has no scenarios");
            (Study, Record) = (StudyFile.Read(StudyPath), ReadRecord());
            if (Study.ScenarioCount != scenarios.Count) throw Mismatch($"it has {Words.Count(Study.ScenarioCount, "scenario")}");
        }
        catch
        {
            results.Dispose();
            throw;
        }
    }

    public string Folder { get; }

    public string StudyPath { get; }

    public StudyFile Study { get; }

    /// <summary>All of results.json but the scenarios.</summary>
    public Node Members { get; }

    /// <summary>run.json.</summary>
    public Node Record { get; }

    public IReadOnlyCollection<string> Names => scenarios.Keys;

    public static void CheckFolder(string folder)
    {
        IncompleteMark.OfRun.CheckAbsent(folder);
        foreach (string missing in Needed.Where(name => folder == "" || !File.Exists(Path.Join(folder, name))))
        {
            throw new InputException(
                new Place(folder),
                Directory.Exists(folder) ? $"the folder has no {missing}." : "there is no such folder.",
                "Give the output folder of a finished chub run, with its results.json and inputs/.");
        }
    }

    public Node ResultsOf(Scenario scenario) => new(results.ScenarioAt(Find(scenario).Place));

    /// <param name="detail">The scenarios to show in detail, if not those that the study names.</param>
    public StudyView View(string[] detail)
    {
        foreach (string unknown in detail.Where(name => !scenarios.ContainsKey(name)))
        {
            throw new InputException(
                new Place("--detail"), $"there is no scenario {Words.Shorten(unknown)}.", Words.Suggest(unknown, Names));
        }

        var selection = new Selection();
        foreach (Scenario scenario in Study.Scenarios())
        {
            int? rank = detail.Length == 0 ? scenario.ReportRank : Array.IndexOf(detail, scenario.Name) is >= 0 and var at ? at : null;
            Stored stored = Find(scenario);
            selection.Add(scenario with { ReportRank = rank }, stored.Converged, stored.Place);
        }

        return ReportFiles.View(results, selection, end) with { Warnings = [.. Doubts()] };
    }

    /// <summary>Reasons to think that the folder's files do not belong together, none of which is proof.</summary>
    public IEnumerable<string> Doubts() => LooksHalfReplaced()
        ? EditedInputs().Prepend(
            $"{ResultsFile.Name} is newer than {OutputFolder.RunFile} and the report is gone, so the folder may hold files of two runs. "
            + "Run the study again.")
        : EditedInputs();

    public void Dispose() => results.Dispose();

    /// <summary>An early chub removed the report, replaced results.json, and could then fail. It left no mark and no hashes.</summary>
    private bool LooksHalfReplaced()
    {
        return RunListing.In(Folder) is { Hashes.Count: 0 } listing
            && listing.Files.Contains(OutputFolder.ReportFile) && !File.Exists(Path.Join(Folder, OutputFolder.ReportFile))
            && WrittenAt(ResultsFile.Name) - WrittenAt(OutputFolder.RunFile) > TimeSpan.FromSeconds(2);

        DateTime WrittenAt(string name) => File.GetLastWriteTimeUtc(Path.Join(Folder, name));
    }

    /// <summary>An early run.json has only the sources' hashes, which are those of the copies for all but the study.</summary>
    private IEnumerable<string> EditedInputs()
    {
        foreach (InputCopy copy in Study.Files.Copies())
        {
            string name = $"{OutputFolder.InputsFolder}/{copy.Name}";
            Node input = Record["inputs"].Items().FirstOrDefault(input => input["copy"].Text == name, Node.None);
            string? hash = input["copy_sha256"].Text ?? (name == StudyName ? null : input["sha256"].Text);
            if (hash is null || hash == copy.Sha256) continue;

            // Version control may have changed the line ends.
            if (hash == Convert.ToHexStringLower(SHA256.HashData(Array.FindAll(copy.Bytes, b => b != '\r')))) continue;
            yield return $"{name} has changed since the run, so the data and settings shown may not be those that were fitted.";
        }
    }

    private static (double, int, int) Shape(Node scenario) =>
        (scenario["years"][0].Number, scenario["years"].Numbers().Length, scenario["ages"].Numbers().Length);

    private Stored Find(Scenario scenario) =>
        !scenarios.TryGetValue(scenario.Name, out Stored? stored) ? throw Mismatch($"it has a scenario {scenario.Name}")
        : stored.Shape == (scenario.Stock.Years.First, scenario.Stock.Years.Count, scenario.Stock.Ages.Count) ? stored
        : throw Mismatch($"scenario {scenario.Name} has other years or ages");

    private InputException Mismatch(string difference) => new(
        new Place(StudyPath),
        $"this is not the study that gave {ResultsFile.Name}: {difference}.",
        "Restore both as chub wrote them, or run the study again.");

    private Node ReadRecord()
    {
        string path = Path.Join(Folder, OutputFolder.RunFile);
        try
        {
            return File.Exists(path) ? new Node(JsonElement.Parse(File.ReadAllText(path))) : Node.None;
        }
        catch (JsonException)
        {
            throw new InputException(new Place(path), "this is not valid JSON.", "Restore it as chub wrote it, or remove it.");
        }
    }

    private sealed record Stored(long Place, bool Converged, (double FirstYear, int Years, int Ages) Shape);
}
