using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Tests.Reporting;

/// <summary>
/// Output folders made on this thread, which spares the start of a silo. Like those of early releases, they have no report.
/// </summary>
internal static class Folders
{
    /// <param name="finish">Stands in for the fits.</param>
    public static string Write(string studyPath, string path, Func<Scenario, ScenarioResult> finish = null)
    {
        StudyFile study = StudyFile.Read(studyPath);
        using (OutputFolder folder = OutputFolder.Open(path, []))
        {
            var writer = new RunWriter(folder, study.Name);
            foreach (Scenario scenario in study.Scenarios()) writer.Add(finish?.Invoke(scenario) ?? Planning.Finish(scenario));
            writer.Finish(new("1", "1", "local", default, default, "host", new Dictionary<string, int>(), 0, 0, 0), study.Files.Copies());
        }

        Directory.Delete(Path.Join(path, ".chub"), recursive: true);
        return path;
    }

    public static string Write(this Sandbox sandbox, string name = "out", Func<Scenario, ScenarioResult> finish = null) =>
        Write(sandbox.Study, sandbox[name], finish);

    /// <summary>The example's base case alone, on few years and without its slowest index.</summary>
    public static Sandbox Small(this Sandbox sandbox, string scenarios) => sandbox.Replace("1970-2022", "2000-2022")
        .Replace("[index.purse-seine]", "[index.purse-seine]\nuse = false")
        .Replace("n_sd = [\"0\", \"1\", \"2-4\", \"5-6\"]", "fixed = { \"index_sd[autumn-age0]\" = 0.5 }")
        .WithScenarios(scenarios);

    public static StudyView View(string path, params string[] detail)
    {
        using var run = new StoredRun(path);
        return run.View(detail);
    }

    public static Document Report(string path, params string[] detail) => Outline.Of(View(path, detail));

    public static T Get<T>(this Document report, string id)
        where T : Exhibit => Assert.IsType<T>(report.Items.Single(item => item.Id == id).Exhibit);

    public static Entry[] Column(this Table table, string heading) =>
        [.. table.Rows.Select(row => row[Array.IndexOf(table.Header, heading)])];

    /// <summary>The bytes of report.html and of all in report/, by path.</summary>
    public static SortedDictionary<string, byte[]> ReportFiles(string path) => new(
        Directory.GetFiles(Path.Join(path, "report"), "*", SearchOption.AllDirectories).Append(Path.Join(path, "report.html"))
            .ToDictionary(file => Path.GetRelativePath(path, file).Replace('\\', '/'), File.ReadAllBytes),
        StringComparer.Ordinal);
}
