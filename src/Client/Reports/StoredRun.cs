using System.Text.Json;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Client.Reports;

/// <summary>An output folder as it is read back. It needs only results.json, unless an earlier release wrote that.</summary>
internal sealed class StoredRun : IFinishedRun, IDisposable
{
    private readonly ResultsFile results;
    private readonly StoredInputs inputs;
    private readonly OrderedDictionary<string, (long Place, Heading Heading)> scenarios = [];
    private readonly EarlierResults? adapter;

    /// <summary>Why there is no adapter, for results that need one.</summary>
    private readonly InputException? unreadInputs;

    /// <exception cref="InputException">The folder is not a finished run, or its parts do not belong together.</exception>
    public StoredRun(string folder)
    {
        CheckFolder(folder);
        Folder = folder;
        inputs = new StoredInputs(folder);
        results = new ResultsFile(folder);
        try
        {
            long end = 0;
            foreach ((string name, JsonElement json, long start, long stop) in results.Scenarios())
            {
                scenarios[name] = (start, results.Read<Heading>(json, name));
                end = stop;
            }

            Study = scenarios.Count > 0 ? results.Study(end) : throw results.Damaged(0, "it has no scenarios");
            if (scenarios.Values.All(scenario => scenario.Heading.Description is not null)) return;
            (adapter, unreadInputs) = OpenAdapter(inputs.StudyPath);
            foreach ((int number, int? rank) in adapter?.ReportRanks(Names).Index() ?? [])
            {
                (long place, Heading heading) = scenarios.GetAt(number).Value;
                scenarios.SetAt(number, (place, heading with { ReportRank = rank }));
            }
        }
        catch
        {
            results.Dispose();
            throw;
        }
    }

    public string Folder { get; }

    public StudyResults Study { get; }

    public IReadOnlyCollection<string> Names => scenarios.Keys;

    public static void CheckFolder(string folder)
    {
        IncompleteMark.OfRun.CheckAbsent(folder);
        if (folder != "" && File.Exists(Path.Join(folder, ResultsFile.Name))) return;
        throw new InputException(
            new Place(folder),
            Directory.Exists(folder) ? $"the folder has no {ResultsFile.Name}." : "there is no such folder.",
            "Give the output folder of a finished chub run.");
    }

    /// <summary>A comparison cannot do without the data.</summary>
    /// <exception cref="InputException">They are neither in the results nor to be read from inputs/.</exception>
    public void CheckHasData()
    {
        if (unreadInputs is not { } cause) return;
        throw new InputException(
            cause.Place, $"{cause.Problem} An earlier chub wrote this folder, so it is compared by its inputs.", cause.Cure);
    }

    /// <exception cref="InputException">It has no such scenario.</exception>
    public void CheckHas(string scenario, string option)
    {
        if (scenarios.ContainsKey(scenario)) return;
        throw new InputException(
            new Place(option), $"there is no scenario {Words.Shorten(scenario)} in {Folder}.", Words.Suggest(scenario, Names));
    }

    /// <summary>The study that gave the results, from its copy.</summary>
    /// <exception cref="InputException">That is gone, or may no longer give them.</exception>
    public StudyFile ReadStudy()
    {
        string? problem = !File.Exists(inputs.StudyPath) ? "inputs/study.toml is gone"
            : inputs.Edited().FirstOrDefault() is { } copy ? $"{copy} has changed since the run"
            : null;
        return problem is null
            ? StudyFile.Read(inputs.StudyPath)
            : throw new InputException(new Place(Folder), $"{problem}, so it cannot be refitted.", "Restore it, or run the study again.");
    }

    public JsonElement JsonOf(string scenario) => results.ScenarioAt(scenarios[scenario].Place);

    public ScenarioResults ResultsOf(string scenario)
    {
        var read = results.Read<ScenarioResults>(JsonOf(scenario), scenario);
        if (read.Basis is not null && adapter is null) return read;
        read = EarlierResults.WithSizesOfUnits(read);
        return adapter?.Complete(scenarios.IndexOf(scenario), read) ?? read;
    }

    public OrderedDictionary<string, string>? StatedSettings(string scenario) =>
        inputs.StatedSettings(scenarios.IndexOf(scenario), scenario);

    public OrderedDictionary<string, string> Sources() => inputs.Sources();

    /// <param name="detail">The scenarios to show in detail, if not those that the study names.</param>
    public StudyView View(string[] detail)
    {
        foreach (string name in detail) CheckHas(name, "--detail");
        var selection = new Selection();
        foreach ((string name, (long place, Heading heading)) in scenarios)
        {
            int? rank = detail.Length == 0 ? heading.ReportRank : Array.IndexOf(detail, name) is >= 0 and var at ? at : null;
            selection.Add(name, heading.Converged, rank, place);
        }

        return selection.View(Study, (name, _) => ResultsOf(name)) with { Warnings = [.. Doubts()] };
    }

    /// <summary>Reasons to think that the folder's files do not belong together, none of which is proof.</summary>
    public IEnumerable<string> Doubts()
    {
        if (LooksHalfReplaced())
        {
            yield return $"{ResultsFile.Name} is newer than {OutputFolder.RunFile} and the report is gone, so the folder may hold files of "
                + "two runs. Run the study again.";
        }

        if (unreadInputs is { } cause)
        {
            yield return "The settings, the data and the fit to them are left out, because an earlier chub kept them only in inputs/, "
                + $"which cannot be read. {cause.Place}: {cause.Problem} {cause.Cure}";
        }

        string effect = adapter is null ? "it no longer repeats the run" : "the data and settings shown may not be those that were fitted";
        foreach (string copy in inputs.Edited()) yield return $"{copy} has changed since the run, so {effect}.";
    }

    public void Dispose() => results.Dispose();

    private static (EarlierResults?, InputException?) OpenAdapter(string studyPath)
    {
        try
        {
            return (new EarlierResults(StudyFile.Read(studyPath, namedAt: new Place(studyPath)), studyPath), null);
        }
        catch (InputException cause)
        {
            return (null, cause);
        }
    }

    /// <summary>An early chub removed the report, replaced results.json, and could then fail. It left no mark and no hashes.</summary>
    private bool LooksHalfReplaced()
    {
        return RunListing.In(Folder) is { Hashes.Count: 0 } listing
            && listing.Files.Contains(OutputFolder.ReportFile) && !File.Exists(Path.Join(Folder, OutputFolder.ReportFile))
            && WrittenAt(ResultsFile.Name) - WrittenAt(OutputFolder.RunFile) > TimeSpan.FromSeconds(2);

        DateTime WrittenAt(string name) => File.GetLastWriteTimeUtc(Path.Join(Folder, name));
    }

    /// <summary>The few fields of <see cref="ScenarioResults"/> that are read of every scenario, however many there are.</summary>
    private sealed record Heading(bool Converged, string[]? Description = null, int? ReportRank = null);
}
