using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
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
        Scenario Read(string uncertainty, int peels = 0) =>
            StudyFile.Read(Write(folder, replicates: 5000, uncertainty, peels)).Scenarios().First();
        Scenario stated = Read("stated");
        Fit fit = stated.Fitted!.Model.FitTo(stated.Stock, CancellationToken.None)!;

        Scenario full = Read("full");
        Scenario tested = Read("full", peels: 11);
        double[] seconds = Measure.CpuSeconds(rounds: 9, () => Finish(stated), () => Finish(full), () => Finish(tested));
        Report("5,000 replicates, with reference points and planning", seconds[0], most: 0.1);
        Report("the same with full uncertainty, and the points' intervals", seconds[1], most: 0.25);
        Report("what an 11-peel backtest adds to that", seconds[2] - seconds[1], most: 1);

        ProcessCost million = await Measure.ProcessAsync(Places.Chub, "run", Write(folder, replicates: 1_000_000, "full", peels: 0));
        folder.Delete(recursive: true);
        Scoreboard.Show("1,000,000 full replicates, from process start to exit", $"{million.CpuSeconds:F1} s CPU");
        board.Target("its peak memory", $"{million.PeakMegabytes:F0} MB", "under 500 MB", million.PeakMegabytes < 500);

        void Finish(Scenario scenario) =>
            Measure.Finish(scenario, unit => unit is FitUnit { Kind: WorkKind.Fit } ? new FitOutcome(fit) : null);

        void Report(string what, double cpu, double most)
        {
            Scoreboard.Show(what, $"{1000 * cpu:F0} ms");
            double ratio = cpu / baseline.FitWithErrorsSeconds;
            board.Target("in baseline fits with errors", $"{ratio:F3}", $"at most {most}", ratio <= most);
        }
    }

    private static string Write(DirectoryInfo folder, int replicates, string uncertainty, int peels)
    {
        string path = Path.Join(folder.FullName, "study.toml");
        File.WriteAllText(path, $$"""
            {{Places.BaseStudy}}
            [current]
            f_years = "2020-2022"
            biology_years = "2016-2022"
            [diagnostics]
            backtest = {{peels}}
            [projection]
            uncertainty = "{{uncertainty}}"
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
