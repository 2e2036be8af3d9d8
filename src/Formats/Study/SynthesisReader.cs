using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Synthesis;
using ChubMackerel.Formats.Text;
using ChubMackerel.Formats.Toml;

namespace ChubMackerel.Formats.Study;

/// <summary>Reads a scenario that projects a Stock Synthesis report.</summary>
internal static partial class SynthesisReader
{
    private static readonly string[] FittingSections = ["fleet", "index", "model", "diagnostics", "simulation", "closed_loop"];
    private static readonly string[] AdviceSections = ["current", "reference_points", "projection"];

    public static Scenario Read(ScenarioSource source, TomlValue path)
    {
        TomlValue settings = source.Settings;
        IEnumerable<TomlValue?> unsupported =
            from section in AdviceSections
            from key in StudyKeys.NotOf(Models.Imported, section)
            select settings.IfEnabled(section)?.IfEnabled(key);
        foreach (TomlValue value in unsupported.Append(settings.IfEnabled(AbcKeys.Section)).OfType<TomlValue>())
        {
            throw value.Error(
                $"{value.Key} does not apply to a Stock Synthesis report.", "Remove it, or move it to the scenarios that fit a model.");
        }

        Loaded main = source.Files.Once(path, (file, keep) => new Loaded(Load(file, "", path.Place, keep)));
        SynthesisReport report = main.Report;
        ReportShape shape = report.Shape;
        Interval latest = shape.Years with { First = Math.Max(shape.Years.First, shape.Years.Last - AdviceReader.DefaultWindow + 1) };
        Stock frame = SynthesisSettings.Frame(shape.Ages, shape.Years);
        Interval fYears = AdviceReader.PastYears(settings.Section("current")["f_years"], frame) ?? latest;
        (SynthesisRun run, string[] notices) = main.RunFor(fYears);
        if (run.Life.LargestF == 0)
        {
            throw (settings.Section("current")["f_years"] ?? path).Error(
                $"there was no fishing in {fYears}, so there is no current F.", "Set current.f_years to years with catch.");
        }

        TomlValue? folder = settings.IfEnabled(ProjectionKeys.Section)?.IfEnabled("bootstrap_reports");
        var ofBootstrap = new List<string>();
        SynthesisRun[] bootstrap = folder is null ? [] : Bootstrap(source.Files, folder, run, fYears, ofBootstrap);
        string[] ignored =
        [
            .. FittingSections.Where(key => settings[key] is not null),
            .. settings.Section("data").Table.Keys.Except(["stock_synthesis", "units", "encoding"]).Select(key => $"data.{key}"),
        ];
        var scenario = new Scenario(
            source.Name,
            source.Title,
            source.Seed,
            frame,
            new SynthesisSettings(report.Sections.Version, main.History, run, bootstrap),
            [],
            [],
            source.Units,
            [
                .. notices,
                .. ofBootstrap,
                .. ignored.Length > 0
                    ? [$"Ignored, because Stock Synthesis has made the fit: {string.Join(", ", ignored)}."]
                    : Array.Empty<string>()]);

        // There are reference points whether or not they are asked for, as there is nothing else to give.
        TomlValue asked = settings with { Content = new OrderedDictionary<string, TomlValue>(settings.Table) };
        asked.Table["reference_points"] = settings.IfEnabled(PointKeys.Section) ?? TomlValue.EmptyTable("reference_points", path.Place);
        return scenario with { Advice = AdviceReader.Read(asked, scenario, source.Files, readByAge: null) };
    }

    /// <summary>The output folder keeps the rows that were read, packed. The hash is theirs, so that the copy has the same one.</summary>
    private static SynthesisReport Load(string path, string name, Place namedAt, Action<InputCopy> keep)
    {
        var sections = new ReportScanner(path, namedAt);
        var report = new SynthesisReport(sections);
        byte[] extract = sections.Extract();
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal)) gzip.Write(extract);
        keep(new InputCopy(name, packed.ToArray(), path, Convert.ToHexStringLower(SHA256.HashData(extract))));
        return report;
    }

    /// <summary>A large folder is read one report at a time, and only what each comes to is kept.</summary>
    private static SynthesisRun[] Bootstrap(InputFiles files, TomlValue folder, SynthesisRun main, Interval fYears, List<string> notices)
    {
        var said = new List<string>();
        Folder found = files.Once(folder, (path, keep) =>
        {
            string[] present = Directory.Exists(path) ? UserFiles.In(path, folder.Place, levelsBelow: 1) : [];
            string[] reports = [.. present.Where(IsReport)];
            return reports.Length is > 0 and <= Limits.BootstrapReports
                ? new Folder(reports, new() { [fYears] = RunsOf(reports, keep) }, [.. Account(present.Except(reports), said)])
                : throw folder.Error(
                    $"{path} must be a folder of 1 to {Limits.BootstrapReports} reports.",
                    "Name each Report*.sso or Report*.sso.gz, in it or in its subfolders.");
        });
        SynthesisRun[] runs =
            found.Runs.TryGetValue(fYears, out SynthesisRun[]? known) ? known : found.Runs[fYears] = RunsOf(found.Paths, _ => { });
        notices.AddRange(found.Notices);
        foreach ((string path, SynthesisRun run) in found.Paths.Zip(runs))
        {
            if (run.DifferenceFrom(main) is not { } what) continue;
            throw new InputException(
                new Place(path),
                $"this report's {what} are not those of data.stock_synthesis.",
                "Give bootstrap runs of the same model.");
        }

        return runs;

        SynthesisRun[] RunsOf(string[] paths, Action<InputCopy> keep) =>
        [
            .. paths.Select((path, i) =>
            {
                var builder = new RunBuilder(Load(path, $"Report-{i + 1:D4}.sso.gz", folder.Place, keep));
                SynthesisRun run = builder.Build(fYears);
                said.AddRange(builder.Notices);
                return run;
            }),
        ];

        static bool IsReport(string path) => Path.GetFileName(path).ToLowerInvariant() is var name
            && name.StartsWith("report", StringComparison.Ordinal)
            && (name.EndsWith(".sso", StringComparison.Ordinal) || name.EndsWith(".sso.gz", StringComparison.Ordinal));
    }

    /// <summary>The files that may be reports under another name, and each kind of notice that the reports drew.</summary>
    private static IEnumerable<string> Account(IEnumerable<string> unread, List<string> notices)
    {
        string[] names = [.. unread.Select(Path.GetFileName).OfType<string>().Where(name => StrayReport().IsMatch(name)).Distinct()];
        if (names.Length > 0)
        {
            yield return "Not used in projection.bootstrap_reports, for not being named Report*.sso or Report*.sso.gz: "
                + $"{Words.List([.. names.Select(Words.Shorten)])}.";
        }

        foreach (IGrouping<string, string> alike in notices.GroupBy(notice => string.Concat(notice.Where(char.IsLetter))))
        {
            yield return $"In {Words.Count(alike.Count(), "bootstrap report")}: {alike.First()}";
        }
    }

    /// <summary>Stock Synthesis writes other files with "report" in their names beside each Report.sso.</summary>
    [GeneratedRegex(@"(?<!comp|forecast-)report|boot.*\.sso", RegexOptions.IgnoreCase)]
    private static partial Regex StrayReport();

    private sealed record Folder(string[] Paths, Dictionary<Interval, SynthesisRun[]> Runs, string[] Notices);

    /// <summary>A report, and what scenarios have made of it.</summary>
    private sealed class Loaded(SynthesisReport report)
    {
        private readonly Dictionary<Interval, (SynthesisRun, string[])> runs = [];

        public SynthesisReport Report => report;

        public SynthesisHistory History => field ??= HistoryOf(new RunBuilder(report));

        public (SynthesisRun Run, string[] Notices) RunFor(Interval fYears)
        {
            if (runs.TryGetValue(fYears, out (SynthesisRun, string[]) known)) return known;
            var builder = new RunBuilder(report);
            return runs[fYears] = (builder.Build(fYears), [.. builder.Notices]);
        }

        private SynthesisHistory HistoryOf(RunBuilder builder)
        {
            Season[][] fishing = [.. report.Shape.Years.Values().Select(year => builder.Fishing(new(year, year)))];
            return new SynthesisHistory(builder.History(fishing), fishing);
        }
    }
}
