using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Studies;

/// <summary>
/// A study file and its data, read and checked in full. Scenarios are built on demand, so a large grid takes little memory.
/// </summary>
internal sealed class StudyFile
{
    private readonly TomlValue root;
    private readonly ScenarioGrid grid;

    private StudyFile(TextFile file)
    {
        root = TomlReader.Read(file.Path, file.Text());
        StudySchema.Check(root);
        Name = root["name"] is { } name
            ? StudySchema.CheckName(name.Text, name)
            : Words.Shorten(Path.GetFileNameWithoutExtension(file.Path));
        grid = new ScenarioGrid(root);
        Files = new InputFiles(file);

        (HashSet<string> names, PoolCheck pool) = ([], new());
        foreach ((int number, Scenario scenario) in Scenarios().Index())
        {
            if (scenario.Advice?.Weight is not null) pool.Add(scenario, grid[number].Settings["weight"]!.Place);
            if (names.Add(scenario.Name)) continue;
            throw root.Section("grid")
                .Error($"two scenarios are both named {scenario.Name}.", "Rename the scenarios or levels that have + in their names.");
        }
    }

    public string Name { get; }

    public int ScenarioCount => grid.Count;

    public InputFiles Files { get; }

    /// <exception cref="InputException">Something in the study or its data is wrong.</exception>
    public static StudyFile Read(string path) => new(TextFile.Read(path, new Place("the command line")));

    public IEnumerable<Scenario> Scenarios() => Enumerable.Range(0, grid.Count).Select(ReadScenario);

    private Scenario ReadScenario(int number)
    {
        (string name, TomlValue settings, double? weight) = grid[number];
        try
        {
            string title = settings["name"] is { } own ? StudySchema.CheckName(own.Text, own) : Name;
            return ScenarioReader.Read(new ScenarioSource(name, title, settings, root, Files), weight);
        }
        catch (InputException error) when (grid.Count > 1)
        {
            throw new InputException(error.Place, $"{error.Problem} (Scenario {name}.)", error.Cure);
        }
    }
}
