using ChubMackerel.Formats.Study;

namespace ChubMackerel.Benchmarks;

/// <summary>Reading the 12 MB albacore report of Stock Synthesis, and projecting it.</summary>
internal static class SynthesisBenchmarks
{
    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("The albacore report, and 1,000 replicates × 30 years at constant F");
        Baseline baseline = await Baseline.GetAsync();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        string study = Path.Join(folder.FullName, "study.toml");
        File.WriteAllText(study, $$"""
            data.stock_synthesis = '{{Places.Shared("data/ss3/albacore-indian/Report.sso.gz")}}'
            projection = { replicates = 1000, last_year = 2047, policy.current-f = { f = 1 } }
            """);
        double seconds = Measure.CpuSeconds(rounds: 5, () => Measure.Finish(StudyFile.Read(study).Scenarios().First(), _ => null))[0];
        ProcessCost whole = await Measure.ProcessAsync(Places.Chub, "run", study);
        folder.Delete(recursive: true);
        double ratio = seconds / baseline.FitWithErrorsSeconds;
        Scoreboard.Show("reading, reference points and projection", $"{1000 * seconds:F0} ms");
        board.Target("in baseline fits with errors", $"{ratio:F2}", "under 2", ratio < 2);
        board.Target("the whole command's peak memory", $"{whole.PeakMegabytes:F0} MB", "under 300 MB", whole.PeakMegabytes < 300);
    }
}
