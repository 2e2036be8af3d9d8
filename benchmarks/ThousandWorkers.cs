using ChubMackerel.Client.Commands;

namespace ChubMackerel.Benchmarks;

/// <summary>Whether real silos and Redis can keep 1,000 workers busy. The units sleep, so two cores will do.</summary>
internal static class ThousandWorkers
{
    public const string ChildArgument = "silo";

    private const int Silos = 4, Workers = 1000, Thousands = 60;

    private static readonly TimeSpan Unit = TimeSpan.FromSeconds(1);

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading($"{1000 * Thousands:N0} units of {Unit.TotalSeconds} s on {Silos} silos with {Workers:N0} workers in all");
        using LocalCluster cluster = await LocalCluster.StartAsync(Silos, Workers / Silos, Environment.ProcessPath!);
        await cluster.RunAsync(ClusterBenchmarks.SmallFits(cluster, thousands: 20));
        StudyCost cost = await cluster.RunAsync(ClusterBenchmarks.SmallFits(cluster, Thousands));

        // A sleep that overruns on a crowded machine is not counted as work.
        double busy = 1000 * Thousands * Unit.TotalSeconds / (Workers * cost.RunningSeconds);
        Scoreboard.Show("CPU for each unit: silos; Redis", $"{cost.SiloCpu / Thousands:F2}; {cost.RedisCpu / Thousands:F3} ms");
        board.Target("the workers' time in units, from the study's start to its end", $"{busy:P1}", "at least 90%", busy >= 0.9);
    }

    /// <summary>As chub silo, but every unit sleeps and then gives the outcome of the first.</summary>
    public static Task<int> SiloAsync(string[] arguments)
    {
        byte[]? outcome = null;
        var first = new Lock();
        return Client.Program.RunAsync(arguments, [SiloCommand.Create(settings => settings with
        {
            Work = settings.Work with
            {
                Run = (unit, beginsFit, cancellation) =>
                {
                    Thread.Sleep(Unit);
                    lock (first) return outcome ??= settings.Work.Run(unit, beginsFit, cancellation);
                },
            },
        })]);
    }
}
