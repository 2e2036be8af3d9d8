using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>
/// A study file and its data, read and checked in full. Each scenario is built once, but for those of a very large grid.
/// </summary>
internal sealed class StudyFile : IStudy
{
    /// <summary>Scenarios are kept until their ages × years come to this, about 100 MB. The rest are built again when wanted.</summary>
    private const int MostCellsKept = 2_000_000;

    private readonly List<Built> kept = [];
    private readonly TomlValue root;
    private readonly ScenarioGrid grid;
    private readonly ReportReader report;

    private StudyFile(TextFile file)
    {
        root = TomlReader.Read(file.Path, file.Text());
        StudySchema.Check(root);
        Name = root[StudyKeys.Name] is { } name
            ? name.CheckName(name.Text)
            : Words.Shorten(Path.GetFileNameWithoutExtension(file.Path));
        grid = new ScenarioGrid(root);
        Files = new InputFiles(file);
        report = new ReportReader(root, Files);

        var names = new HashSet<string>();
        var pool = new PoolCheck();
        long cells = 0;
        for (int number = 0; number < grid.Count; number++)
        {
            Built built = Build(number);
            Scenario scenario = built.Scenario;
            cells += scenario.Stock.Weight.Values.Length;
            if (cells <= MostCellsKept) kept.Add(built);
            if (scenario.Advice?.Weight is not null) pool.Add(scenario, grid[number].Settings[StudyKeys.Weight]!.Place);
            report.Add(scenario);
            if (names.Add(scenario.Name)) continue;
            throw root.Section("grid")
                .Error($"two scenarios are both named {scenario.Name}.", "Rename the scenarios or levels that have + in their names.");
        }

        report.Check(names);
    }

    public string Name { get; }

    public int ScenarioCount => grid.Count;

    public InputFiles Files { get; }

    /// <exception cref="InputException">Something in the study or its data is wrong.</exception>
    public static StudyFile Read(string path, Place? namedAt = null) => new(TextFile.Read(path, namedAt ?? new Place("the command line")));

    public InputCopy[] Copies() => Files.Copies();

    /// <summary>What a scenario is read from. Null if there is none of that name.</summary>
    public ScenarioSource? SourceOf(string name) => grid.SettingsOf(name) is { } settings ? new(name, Name, settings, root, Files) : null;

    public IEnumerable<Scenario> Scenarios() =>
        from number in Enumerable.Range(0, grid.Count)
        let built = number < kept.Count ? kept[number] : Build(number)
        select built.Scenario with { Notices = [.. Files.Account.NoticesOf(built.Inputs), .. built.Scenario.Notices] };

    private Built Build(int number)
    {
        (string name, TomlValue settings, double? weight) = grid[number];
        try
        {
            string title = settings[StudyKeys.Name] is { } own ? own.CheckName(own.Text) : Name;
            Scenario scenario = ScenarioReader.Read(new ScenarioSource(name, title, settings, root, Files), weight);
            scenario = scenario with
            {
                Notices =
                [
                    .. scenario.Fitted is null ? [] : UnitWarnings.In(scenario), .. scenario.Notices, .. number == 0 ? report.Notices : [],
                ],
                ReportRank = report.RankOf(name),
                Report = number == 0 ? report.Settings : null,
            };
            return new Built(scenario, Files.Account.TakeDrawnOn());
        }
        catch (InputException error) when (grid.Count > 1)
        {
            throw new InputException(error.Place, $"{error.Problem} (Scenario {name}.)", error.Cure);
        }
    }

    /// <summary>A scenario without the notices on its inputs, which must wait until all have been read.</summary>
    private sealed record Built(Scenario Scenario, IAccountable[] Inputs);
}
