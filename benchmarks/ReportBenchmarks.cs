using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Benchmarks;

/// <summary>The size and the cost of the example's report, and of a large grid's.</summary>
internal static class ReportBenchmarks
{
    private const int GridSize = 500, LargeRun = 10_000;

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("The report of the four-scenario example, from reading its folder to writing every file");
        Baseline baseline = await Baseline.GetAsync();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-report-");
        try
        {
            await Measure.ProcessAsync(Places.Chub, "init", folder.FullName);
            string example = await RunStudyAsync(Path.Join(folder.FullName, "study.toml"));
            double cpu = Measure.CpuSeconds(rounds: 5, () => Rebuild(example))[0], size = Megabytes(example);
            board.Target("report.html", $"{size:F2} MB", "under 5 MB", size < 5);
            Scoreboard.Show("warm", $"{cpu:F3} s CPU");
            board.Target(
                "in baseline fits with errors",
                $"{cpu / baseline.FitWithErrorsSeconds:F2}",
                "under 2",
                cpu < 2 * baseline.FitWithErrorsSeconds);
            double cold = (await Measure.ProcessAsync(Places.Chub, "report", example)).WallSeconds;
            Scoreboard.Show("cold: chub report from start to exit, to the next 0.1 s", $"{cold:F1} s");

            Scoreboard.Heading($"The report of a grid of {GridSize} scenarios of the base case");
            string study = Path.Join(folder.FullName, "grid.toml");
            await File.WriteAllLinesAsync(
                study,
                [
                    Places.BaseStudy,
                    .. Enumerable.Range(0, GridSize).Select(i => $"[grid.m.m{i}]\ndata.natural_mortality = {0.4 + 4e-4 * i:F4}"),
                ]);
            string grid = await RunStudyAsync(study);
            Scoreboard.Show("report.html", $"{Megabytes(grid):F2} MB");
            Scoreboard.Show("warm", $"{Measure.CpuSeconds(rounds: 3, () => Rebuild(grid))[0]:F3} s CPU");
            Scoreboard.Show($"warm, in a run of {LargeRun:N0}, for each scenario", $"{1e3 * SecondsInLargeRun(grid) / LargeRun:F3} ms CPU");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task<string> RunStudyAsync(string study)
    {
        await Measure.ProcessAsync(Places.Chub, "run", study, "--out", $"{study}-results");
        return $"{study}-results";
    }

    private static void Rebuild(string path)
    {
        using OutputFolder folder = OutputFolder.Reopen(path);
        using var run = new StoredRun(path);
        folder.ReplaceReport("report", ReportFiles.FilesOfAsync(Outline.Of(run.View([]))).GetAwaiter().GetResult());
    }

    /// <summary>What the report adds to a large run, whose scenarios all stand on the results of a folder's first.</summary>
    private static double SecondsInLargeRun(string folder)
    {
        using var results = new ResultsFile(folder);
        long end = results.Scenarios().Last().End;
        return Measure.CpuSeconds(rounds: 3, () =>
        {
            var selection = new Selection();
            for (int i = 0; i < LargeRun; i++) selection.Add($"m{i}", converged: true, rank: null, place: 0);
            ReportFiles.FilesOfAsync(Outline.Of(ReportFiles.View(results, selection, end))).GetAwaiter().GetResult();
        })[0];
    }

    private static double Megabytes(string folder) => new FileInfo(Path.Join(folder, OutputFolder.ReportFile)).Length / 1e6;
}
