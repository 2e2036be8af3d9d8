using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Simulation;
using ChubMackerel.Assessment.Strategy;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Tests.Studies;

/// <summary>A run of a generated study's first scenario: its result, its part of results.json, and the work behind them.</summary>
internal sealed record StudyRun(ScenarioResult Result, string Text, List<(WorkUnit Unit, Outcome Outcome)> Work)
{
    /// <summary>The scenario's part of the text of results.json.</summary>
    public JsonNode Json { get; } = JsonNode.Parse(Text)["scenarios"][Result.Scenario.Name];

    /// <summary>The replicates of a closed loop's procedure.</summary>
    public LoopPath[] PathsOf(string name) => Result.ClosedLoop.Procedures.Single(run => run.Name == name).Paths;
}

/// <summary>Some options as a study file with its data, in a temporary folder. Its runs share the outcomes of equal work.</summary>
internal sealed partial class GeneratedStudy : IDisposable
{
    /// <summary>That of the public Stock Synthesis report.</summary>
    private const int LastReportedYear = 2022;

    /// <summary>They are one option, which takes each in turn.</summary>
    private static readonly string[] FurtherCurves =
        ["hockey-stick", "logistic-hockey-stick", "bent-hyperbola", "deriso", "saila-lorda", "sigmoid-beverton-holt", "power"];

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("chub study ");
    private readonly Dictionary<string, Outcome> outcomes = [];

    /// <param name="seed">Of the data.</param>
    public GeneratedStudy(string[] options, int seed)
    {
        Options = options;
        LastCatchYear = Has("synthesis") ? LastReportedYear : GeneratedData.LastCatchYear;
        Settings = new(StudyOptions.All.Where(option => Has(option.Name)).SelectMany(option => option.Settings)
            .Select(setting => KeyValuePair.Create(Filled(setting.Key), Filled(setting.Value))));
        if (Has("further-curve")) Settings["model.recruitment"] = $"'{FurtherCurves[options.Length % FurtherCurves.Length]}'";
        new GeneratedData(this, seed).Write(folder.FullName);
        File.WriteAllText(Path.Join(folder.FullName, "past.csv"), "assessment,year,mean_f\n2011,2009,0.3\n2011,2010,0.4\n");
        if (Has("from-reports")) WriteBootstrapReports();

        string Filled(string text) => Placeholder().Replace(text, match => match.Groups[1].Value switch
        {
            "MAIN" or "OTHER" => match.Groups[1].Value.ToLowerInvariant() + (Has("grid") ? "+level" : ""),
            "SHARED" => Repository.Shared("data/ss3/simple-small"),
            var from =>
                $"{(from == "L" ? LastCatchYear : FirstAge) + (match.Groups[2].Success ? int.Parse(match.Groups[2].Value, null) : 0)}",
        });
    }

    public string[] Options { get; }

    /// <summary>Each dotted key, and its value as it is written.</summary>
    public OrderedDictionary<string, string> Settings { get; }

    public int LastCatchYear { get; }

    public int FirstAge => Has("older-recruits") ? 1 : 0;

    /// <summary>A model with every option at once can ask too much of one set of data, so a few are tried.</summary>
    public static GeneratedStudy Converging(string[] options)
    {
        for (int seed = 1; ; seed++)
        {
            var study = new GeneratedStudy(options, seed);
            if (seed == 6 || study.Has("synthesis") || study.Run(FitAlone(study.Read())).Result.Converged) return study;
            study.Dispose();
        }
    }

    public static Scenario FitAlone(Scenario whole) => whole with
    {
        Diagnostics = new DiagnosticSettings { RefitPowers = whole.Diagnostics.RefitPowers },
        Advice = null,
        Forecast = null,
        Simulation = null,
        ClosedLoop = null,
        ReferenceSet = [],
    };

    /// <summary>Those that a projection may start from.</summary>
    public static SimulationSettings RefitsAlone(SimulationSettings simulation) =>
        simulation is null ? null : simulation with { Replicates = 0, EstimateWith = [], Export = 0 };

    public bool Has(string option) => Options.Contains(option);

    /// <summary>Without its quotes; null if the key is not set.</summary>
    public string Text(string key) => Settings.GetValueOrDefault(key)?.Trim('\'');

    public double? Number(string key) => Text(key) is { } text ? double.Parse(text, null) : null;

    /// <param name="last">The year to which "2020+" runs, if not the last with catch.</param>
    public int[] Years(string key, int? last = null)
    {
        if (Text(key) is not { } text) return null;
        int[] ends = [.. text.TrimEnd('+').Split('-').Select(year => int.Parse(year, null))];
        return [.. Enumerable.Range(ends[0], (text.EndsWith('+') ? last ?? LastCatchYear : ends[^1]) - ends[0] + 1)];
    }

    /// <summary>The names in a table of named tables, in the file's order.</summary>
    public string[] NamesIn(string table) =>
        [
            .. Settings.Keys.Where(key => key.StartsWith($"{table}.", StringComparison.Ordinal))
                .Select(key => key[(table.Length + 1)..].Split('.')[0]).Distinct(),
        ];

    /// <param name="settings">In place of its own.</param>
    public Scenario Read(IEnumerable<KeyValuePair<string, string>> settings = null) => Written(settings).Scenarios().First();

    /// <param name="settings">In place of its own.</param>
    public StudyFile Written(IEnumerable<KeyValuePair<string, string>> settings = null)
    {
        string path = Path.Join(folder.FullName, "study.toml");
        string[] lines = [.. (settings ?? Settings).Select(setting => $"{setting.Key} = {setting.Value}")];
        File.WriteAllLines(
            path,
            lines.Any(line => line.StartsWith("scenario.main.", StringComparison.Ordinal)) ? lines : lines.Prepend("scenario.main = {}"));
        return StudyFile.Read(path);
    }

    public StudyRun Run(Scenario scenario = null)
    {
        scenario ??= Read();
        Assert.Null(ScenarioCheck.Problem(scenario));
        var work = new List<(WorkUnit, Outcome)>();
        ScenarioResult result = Planning.Finish(scenario, unit =>
        {
            // Work crosses the codec both ways, as on a cluster.
            byte[] encoded = Codec.Encode(unit);
            string key = Codec.KeyOf(encoded);
            if (!outcomes.TryGetValue(key, out Outcome outcome))
            {
                outcome = outcomes[key] = Codec.Decode<Outcome>(Codec.Encode(Codec.Decode<WorkUnit>(encoded).Run(CancellationToken.None)));
            }

            work.Add((unit, outcome));
            return outcome;
        });
        result = Codec.Decode<ScenarioResult>(Codec.Encode(result));
        return new StudyRun(result, ResultChecks.TextOf(result), work);
    }

    public void Dispose() => folder.Delete(recursive: true);

    /// <summary>The public report, and a copy with a lower steepness.</summary>
    private void WriteBootstrapReports()
    {
        string report = File.ReadAllText(Repository.Shared("data/ss3/simple-small/Report.sso"));
        string reports = folder.CreateSubdirectory("reports").FullName;
        File.WriteAllText(Path.Join(reports, "Report1.sso"), report.Replace("SR_BH_steep 0.8", "SR_BH_steep 0.6"));
        File.WriteAllText(Path.Join(reports, "Report2.sso"), report);
    }

    [GeneratedRegex(@"\{(MAIN|OTHER|SHARED|L|A)([+-]\d+)?\}")]
    private static partial Regex Placeholder();
}
