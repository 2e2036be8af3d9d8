namespace ChubMackerel.Benchmarks;

/// <summary>A closed loop on the base case, with a SAM refit in every year of every replicate.</summary>
internal static class SimulationBenchmarks
{
    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("The closed loop: 100 replicates × 20 years");
        Baseline baseline = await Baseline.GetAsync();
        string chub = (await InstalledChub.GetAsync()).Path;
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        ProcessCost few = await Measure.ProcessAsync(chub, "run", Write(folder, replicates: 32));
        ProcessCost all = await Measure.ProcessAsync(chub, "run", Write(folder, replicates: 100));
        string counts = string.Join(", ", File.ReadLines(Path.Join(folder.FullName, "100-results/tables/closed_loop_measures.csv"))
            .TakeLast(2).Select(line => string.Join(' ', line.Split(',')[2..4])));
        string[] again = ["run", Write(folder, replicates: 100), "--out", Path.Join(folder.FullName, "narrow")];
        double? narrow = await Measure.WithoutAvx512Async(async () => (await Measure.ProcessAsync(chub, again)).CpuSeconds);
        folder.Delete(recursive: true);
        (double ratio, double growth) = (all.CpuSeconds / baseline.FitWithErrorsSeconds, all.PeakMegabytes / few.PeakMegabytes);
        Scoreboard.Show("the whole installed command", $"{all.CpuSeconds:F1} s CPU; {counts}");
        board.Target("in baseline fits with errors", $"{ratio:F1}", "at most 10", ratio <= 10);
        if (narrow is not null) Scoreboard.Show("with AVX-512 off", $"{narrow / baseline.FitWithErrorsSeconds:F1}");
        board.Target("peak memory, 100 and 32 replicates", $"{all.PeakMegabytes:F0} and {few.PeakMegabytes:F0} MB", "level", growth < 1.2);
    }

    private static string Write(DirectoryInfo folder, int replicates)
    {
        string path = Path.Join(folder.FullName, $"{replicates}.toml");
        File.WriteAllText(path, $$"""
            {{Places.BaseStudy}}
            [current]
            biology_years = "2016-2022"
            [projection]
            first_policy_year = 2024
            last_year = 2043
            replicates = 100
            [closed_loop]
            replicates = {{replicates}}
            implementation_sd = 0.1
            procedure.rule = { f = "f_spr.40", limit = "lowest_ssb", target = "median_ssb" }
            """);
        return path;
    }
}
