using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Benchmarks;

/// <summary>What a cluster of two one-worker silos adds to the cost of its fits, and how that grows with a study.</summary>
internal static class ClusterBenchmarks
{
    public static async Task OverheadAsync(Scoreboard board)
    {
        const int fits = 10_000;
        Scoreboard.Heading($"{fits:N0} distinct fits of the base case on two one-worker silos");
        using LocalCluster cluster = await LocalCluster.StartAsync(silos: 2, workers: 1);
        await cluster.RunAsync(Places.BaseStudy + Axis("m", 1500, i => $"data.natural_mortality = {0.35 + 1e-5 * i:F6}"));
        StudyCost cost =
            await cluster.RunAsync(Places.BaseStudy + Axis("m", fits, i => $"data.natural_mortality = {0.4 + 0.2 * i / fits:F6}"));

        // The fits are timed where they ran, because a machine's speed may drift. Their threads also decode and encode, which is overhead.
        Scenario scenario = Places.BaseCase;
        WorkUnit unit = new FitUnit(WorkKind.Fit, scenario.Stock, scenario.Fitted!.Model, FitStart.Default);
        (byte[] encoded, Outcome outcome) = (Codec.Encode(unit), unit.Run(CancellationToken.None));
        double codec = Measure.CpuSeconds(rounds: 3, () => _ = (Codec.Decode<WorkUnit>(encoded), Codec.Encode(outcome)))[0];
        double alone = cost.ComputeCpu - fits * codec, waiting = 1 - cost.BusySeconds.Min() / cost.Seconds;

        Scoreboard.Show("the fits themselves", $"{alone:F1} s CPU");
        Scoreboard.Show(
            "the rest of the silos; Redis; the client from start to exit",
            $"{cost.SiloCpu - alone:F1}; {cost.RedisCpu:F1}; {cost.Client.CpuSeconds:F1} s CPU");
        board.Target("all processes, on top of the fits", $"{cost.Cpu / alone - 1:P1}", "under 25%", cost.Cpu / alone < 1.25);
        board.Target("the idler worker's waiting, from submission to end", $"{waiting:P1}", "under 10%", waiting < 0.1);
        Scoreboard.Show(
            "speed-up over one thread: the study; the whole command", $"{alone / cost.Seconds:F2}; {alone / cost.Client.WallSeconds:F2}");
        (double redisMs, double redisKb) = (1e3 * cost.RedisCpu / fits, cost.RedisBytes / 1e3 / fits);
        board.Target("Redis's CPU for each scenario", $"{redisMs:F3} ms", "at most 0.1 ms", redisMs <= 0.1);
        board.Target("Redis's memory for each scenario", $"{redisKb:F1} kB", "at most 25 kB", redisKb <= 25);
    }

    public static async Task ScaleAsync(Scoreboard board)
    {
        Scoreboard.Heading("Studies of 10,000 and 100,000 small fits on two one-worker silos");
        using LocalCluster cluster = await LocalCluster.StartAsync(silos: 2, workers: 1);
        await cluster.RunAsync(SmallFits(cluster, thousands: 10));
        StudyCost small = await cluster.RunAsync(SmallFits(cluster, thousands: 10));
        double smallPeak = cluster.SiloPeakMegabytes;
        StudyCost large = await cluster.RunAsync(SmallFits(cluster, thousands: 100));

        // The client's start is left out of the ratio, because it would flatter the larger study.
        double ratio = (large.SiloCpu + large.RedisCpu) / (small.SiloCpu + small.RedisCpu) / 10;
        Scoreboard.Show("CPU of all processes for each unit", $"{small.Cpu / 10:F2}; {large.Cpu / 100:F2} ms");
        Scoreboard.Show("time for each unit, from submission to end", $"{small.Seconds / 10:F2}; {large.Seconds / 100:F2} ms");
        board.Target("the cluster's CPU for each unit, 100,000 / 10,000", $"{ratio:F2}", "at most 1.5", ratio <= 1.5);
        board.Target(
            "a silo's peak memory",
            $"{smallPeak:F0}; {cluster.SiloPeakMegabytes:F0} MB",
            "level, within 25%",
            cluster.SiloPeakMegabytes < 1.25 * smallPeak);
        Scoreboard.Show("the client's peak memory", $"{small.Client.PeakMegabytes:F0}; {large.Client.PeakMegabytes:F0} MB");
    }

    /// <summary>Thousands of distinct fits of two ages and five years, with only the states to find.</summary>
    public static string SmallFits(LocalCluster cluster, int thousands)
    {
        const string years = "age,1,2,3,4,5\n";
        cluster.Write("catch.csv", $"{years}1,10,12,9,14,11\n2,20,18,22,19,21");
        cluster.Write("ones.csv", $"{years}1,1,1,1,1,1\n2,1,1,1,1,1");
        cluster.Write("index.csv", $"{years}survey,5,5.5,4.5,6,5");
        return """
            data = { catch = "catch.csv", weight = "ones.csv", maturity = "ones.csv", indices = "index.csv" }
            index.survey.measures = "ssb"
            model.fixed = { "f_sd[1-2]" = 0.2, "n_sd[1]" = 0.3, "n_sd[2]" = 0.2, "catch_sd[1-2]" = 0.2, "index_sd[survey]" = 0.2, "q[survey]" = 0.05 }

            """
            + Axis("sd", thousands, i => $"model.fixed.\"f_sd[1-2]\" = {0.2 + 1e-3 * i:F3}")
            + Axis("m", 1000, i => $"data.natural_mortality = {0.2 + 1e-4 * i:F4}");
    }

    private static string Axis(string name, int levels, Func<int, string> setting) =>
        string.Concat(Enumerable.Range(0, levels).Select(i => $"[grid.{name}.{name}{i}]\n{setting(i)}\n"));
}
