using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Benchmarks;

/// <summary>The 2024 report's risk table for the base case, and its memory with a million replicates.</summary>
internal static class AdviceBenchmarks
{
    private static readonly int[] ThousandTonnes = [50, 100, 150, 200, 300, 400];

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("The risk table: 7 policies × 8 years");
        Baseline baseline = await Baseline.GetAsync();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        Scenario scenario = StudyFile.Read(Write(folder, replicates: 5000)).Scenarios().First();
        Fit fit = scenario.Fitted!.Model.FitTo(scenario.Stock, CancellationToken.None)!;
        double seconds =
            Measure.CpuSeconds(rounds: 9, () => Measure.Finish(scenario, unit => unit is FitUnit ? new FitOutcome(fit) : null))[0];
        double ratio = seconds / baseline.FitWithErrorsSeconds;
        Scoreboard.Show("5,000 replicates, with reference points and planning", $"{1000 * seconds:F0} ms");
        board.Target("in baseline fits with errors", $"{ratio:F3}", "at most 0.1", ratio <= 0.1);

        ProcessCost million = await Measure.ProcessAsync(Places.Chub, "run", Write(folder, replicates: 1_000_000));
        folder.Delete(recursive: true);
        Scoreboard.Show("1,000,000 replicates, from process start to exit", $"{million.CpuSeconds:F1} s CPU");
        board.Target("its peak memory", $"{million.PeakMegabytes:F0} MB", "under 500 MB", million.PeakMegabytes < 500);
    }

    private static string Write(DirectoryInfo folder, int replicates)
    {
        string path = Path.Join(folder.FullName, "study.toml");
        File.WriteAllText(path, $$"""
            {{Places.BaseStudy}}
            [current]
            f_years = "2020-2022"
            biology_years = "2016-2022"
            [projection]
            last_year = 2030
            first_policy_year = 2024
            replicates = {{replicates}}
            [projection.policy]
            current-f = { f = 1 }
            {{string.Concat(ThousandTonnes.Select(weight => $"catch-{weight} = {{ catch = {1000 * weight} }}\n"))}}
            """);
        return path;
    }
}
