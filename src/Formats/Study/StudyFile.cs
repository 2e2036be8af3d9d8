using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>
/// A study file and its data, read and checked in full. Scenarios are built on demand, so a large grid takes little memory.
/// </summary>
internal sealed class StudyFile
{
    /// <summary>Each adds about half a megabyte to the report.</summary>
    public const int MostInDetail = 50;

    private readonly TomlValue root;
    private readonly ScenarioGrid grid;
    private readonly OrderedDictionary<string, TomlValue> inDetail;

    private StudyFile(TextFile file)
    {
        root = TomlReader.Read(file.Path, file.Text());
        StudySchema.Check(root);
        Name = root["name"] is { } name
            ? name.CheckName(name.Text)
            : Words.Shorten(Path.GetFileNameWithoutExtension(file.Path));
        grid = new ScenarioGrid(root);
        Files = new InputFiles(file);
        inDetail = ReadDetail(root.Section("report")["scenarios"]);

        (HashSet<string> names, PoolCheck pool) = ([], new());
        foreach ((int number, Scenario scenario) in Scenarios().Index())
        {
            if (scenario.Advice?.Weight is not null) pool.Add(scenario, grid[number].Settings["weight"]!.Place);
            if (names.Add(scenario.Name)) continue;
            throw root.Section("grid")
                .Error($"two scenarios are both named {scenario.Name}.", "Rename the scenarios or levels that have + in their names.");
        }

        Files.Account.Close();
        foreach ((string unknown, TomlValue at) in inDetail.Where(named => !names.Contains(named.Key)))
        {
            throw at.Error($"report.scenarios names \"{Words.Shorten(unknown)}\", which is not a scenario.", Words.Suggest(unknown, names));
        }
    }

    public string Name { get; }

    public int ScenarioCount => grid.Count;

    public InputFiles Files { get; }

    /// <exception cref="InputException">Something in the study or its data is wrong.</exception>
    public static StudyFile Read(string path) => new(TextFile.Read(path, new Place("the command line")));

    public IEnumerable<Scenario> Scenarios() => Enumerable.Range(0, grid.Count).Select(ReadScenario);

    private static OrderedDictionary<string, TomlValue> ReadDetail(TomlValue? list)
    {
        if (list?.List.Length is 0 or > MostInDetail)
        {
            throw list.Error($"{list.Key} has {list.List.Length} names.", $"Name 1 to {MostInDetail} scenarios, or remove the line.");
        }

        var named = new OrderedDictionary<string, TomlValue>();
        foreach (TomlValue name in (list?.List ?? []).Where(name => !named.TryAdd(name.Text, name)))
        {
            throw name.Error($"{list!.Key} names \"{Words.Shorten(name.Text)}\" twice.", "Remove one.");
        }

        return named;
    }

    private Scenario ReadScenario(int number)
    {
        (string name, TomlValue settings, double? weight) = grid[number];
        try
        {
            string title = settings["name"] is { } own ? own.CheckName(own.Text) : Name;
            Files.StatedEncoding = settings.Section("data").IfEnabled("encoding")?.OneOf(TextDecoder.Encodings.Keys);
            Scenario scenario = ScenarioReader.Read(new ScenarioSource(name, title, settings, root, Files), weight);
            bool isImported = settings.Section("data").IfEnabled("stock_synthesis") is not null;
            scenario = scenario with
            {
                Notices = [.. Files.Account.TakeNotices(), .. isImported ? [] : UnitWarnings.In(scenario), .. scenario.Notices],
            };
            return inDetail.IndexOf(name) is >= 0 and var rank ? scenario with { ReportRank = rank } : scenario;
        }
        catch (InputException error) when (grid.Count > 1)
        {
            throw new InputException(error.Place, $"{error.Problem} (Scenario {name}.)", error.Cure);
        }
    }
}
