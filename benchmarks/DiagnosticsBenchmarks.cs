namespace ChubMackerel.Benchmarks;

/// <summary>The base case's diagnostics on two warm one-worker silos, and their memory over many jitter starts.</summary>
internal static class DiagnosticsBenchmarks
{
    private const string Diagnostics = "[diagnostics]\nretrospective = 5\njitter = 100\nleave_one_out = true\none_step_ahead = true\n";

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading("The base fit, 5 peels, 100 jitters, 5 leave-one-out fits and all one-step-ahead residuals");
        Baseline baseline = await Baseline.GetAsync();
        using LocalCluster cluster = await LocalCluster.StartAsync(silos: 2, workers: 1);
        var runs = new List<StudyCost>();
        for (int run = 0; run < 15; run++) runs.Add(await cluster.RunAsync(Places.BaseStudy + Diagnostics));

        // The first six runs warm the silos.
        double cpu = runs.Skip(6).Select(run => run.SiloCpu + run.RedisCpu).Order().ElementAt(4);
        double idle = runs.Skip(6).Select(run => 1 - run.BusySeconds.Min() / run.RunningSeconds).Order().ElementAt(4);
        Scoreboard.Show("silos and Redis", $"{cpu:F2} s CPU");
        board.Target(
            "in baseline fits with errors",
            $"{cpu / baseline.FitWithErrorsSeconds:F1}",
            "under 6",
            cpu < 6 * baseline.FitWithErrorsSeconds);
        board.Target("the idler worker's waiting, while the study runs", $"{idle:P1}", "at most 10%", idle <= 0.1);

        await cluster.RunAsync($"{Places.BaseStudy}[diagnostics]\njitter = 1000\n");
        double peak = cluster.SiloPeakMegabytes;
        await cluster.RunAsync($"{Places.BaseStudy}[diagnostics]\njitter = 10000\n");
        board.Target(
            "a silo's peak memory after 1,000 and 10,000 jitter fits",
            $"{peak:F0}; {cluster.SiloPeakMegabytes:F0} MB",
            "level, within 25%",
            cluster.SiloPeakMegabytes < 1.25 * peak);
    }
}
