using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Benchmarks;

/// <summary>A grid of an index rule on the base case, and one cell of ICES's grid for North Sea cod with the real SAM.</summary>
internal static class StrategyBenchmarks
{
    public static async Task GridAsync(Scoreboard board)
    {
        Scoreboard.Heading("A 20 × 20 grid of an index rule: 1,000 replicates × 20 years, with full uncertainty");
        Baseline baseline = await Baseline.GetAsync();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("chub-benchmark-");
        ProcessCost usual = await Measure.ProcessAsync(Places.Chub, "run", Write(folder, gains: 20));
        ProcessCost wide = await Measure.ProcessAsync(Places.Chub, "run", Write(folder, gains: 100));
        ProcessCost one = await Measure.ProcessAsync(Places.Chub, "run", Write(folder, gains: 0));
        folder.Delete(recursive: true);
        double ratio = usual.CpuSeconds / baseline.FitWithErrorsSeconds;
        Scoreboard.Show("the whole command; with five times the cells", $"{usual.CpuSeconds:F1} and {wide.CpuSeconds:F1} s CPU");
        double added = usual.CpuSeconds - one.CpuSeconds;
        Scoreboard.Show("what the grid adds to it", $"{added:F1} s CPU, or {added / baseline.FitWithErrorsSeconds:F1} baselines");
        board.Target("the whole, in baseline fits with errors", $"{ratio:F1}", "at most 10", ratio <= 10);
        board.Target(
            "peak memory of the two",
            $"{usual.PeakMegabytes:F0} and {wide.PeakMegabytes:F0} MB",
            "level",
            wide.PeakMegabytes < 1.2 * usual.PeakMegabytes);
    }

    /// <summary>Its replicates are alike in cost, so a few stand for ICES's thousand.</summary>
    public static async Task CodAsync(Scoreboard board)
    {
        const int replicates = 40, ofIces = 1000;
        Scoreboard.Heading("One cell for North Sea cod: 20 years with the SAM in the loop");
        Baseline baseline = await Baseline.GetAsync();
        Scenario scenario = IcesBenchmarks.Read("nscod", $$"""
            projection = { first_policy_year = 2016, last_year = 2035, replicates = 1, uncertainty = "full" }
            closed_loop = { replicates = {{replicates}}, procedure.ices = { mean_f = 0.31, trigger = 150000, fresher_indices = true } }
            """);
        Measure.Finish(scenario with { ClosedLoop = scenario.ClosedLoop! with { Replicates = 4 } }, _ => null);
        TimeSpan before = Environment.CpuUsage.TotalTime;
        var run = Measure.Finish(scenario, _ => null).ClosedLoop!.Procedures[0];
        double seconds = (Environment.CpuUsage.TotalTime - before).TotalSeconds * ofIces / replicates;
        Scoreboard.Show($"{replicates} replicates", $"{run.Assessments} assessments, {run.FailedAssessments} failed");
        Scoreboard.Show($"scaled to {ofIces:N0}", $"{seconds:F0} s CPU, or {seconds / baseline.FitWithErrorsSeconds:F0} baselines");
    }

    /// <param name="gains">0 for no grid.</param>
    private static string Write(DirectoryInfo folder, int gains)
    {
        string grid = gains == 0 ? "" : $$"""
            grid.catch = { from = 10000, to = 200000, by = 10000 }
            grid.gain = { from = {{2.0 / gains}}, to = 2, by = {{2.0 / gains}} }
            """;
        string path = Path.Join(folder.FullName, $"{gains}.toml");
        File.WriteAllText(path, $$"""
            {{Places.BaseStudy}}
            [projection]
            first_policy_year = 2024
            last_year = 2043
            replicates = 100
            uncertainty = "full"
            [closed_loop]
            replicates = 1000
            implementation_sd = 0.1
            [closed_loop.procedure.rule]
            rule = "index-ratio"
            indices = ["egg"]
            catch = 100000
            max_change = 0.3
            {{grid}}
            """);
        return path;
    }
}
