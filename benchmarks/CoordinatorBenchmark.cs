using ChubMackerel.Assessment.Work;
using ChubMackerel.Client;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;

namespace ChubMackerel.Benchmarks;

/// <summary>
/// The cost of the one call that a study's coordinator takes for each lease. A silo without workers holds the study, and this process
/// plays 1,000 workers over TCP, so all of the silo's CPU is the coordinator's and its messages'.
/// </summary>
internal static class CoordinatorBenchmark
{
    private const int Workers = 1000;

    public static async Task RunAsync(Scoreboard board)
    {
        Scoreboard.Heading($"One coordinator, asked for leases by {Workers:N0} workers");
        using LocalCluster cluster = await LocalCluster.StartAsync(silos: 1, workers: 0);
        await using ClusterClient client =
            await ClusterClient.ConnectAsync(new ClusterAccess(cluster.Address), TimeSpan.FromMinutes(1), _ => { }, CancellationToken.None);
        await new StudyClient(new Caller(client.Grains, TimeSpan.Zero, CancellationToken.None), "s")
            .SubmitAsync(StudyFile.Read(cluster.Write("study.toml", ClusterBenchmarks.SmallFits(cluster, thousands: 32))));
        IStudyGrain study = client.Grains.Study("s");
        string submission = (await study.StatusAsync(TimeSpan.Zero))!.Submission;

        await ExchangeAsync(rounds: 60);
        double before = cluster.SiloCpu;
        await ExchangeAsync(rounds: 100);
        double seconds = (cluster.SiloCpu - before) / (100 * Workers), cores = Lease.Target.TotalSeconds / seconds;

        Scoreboard.Show("the silo's CPU for each lease", $"{1e6 * seconds:F0} µs");
        board.Target(
            $"cores that it can feed with leases of {Lease.Target.TotalSeconds} s", $"{cores:N0}", "at least 1,000", cores >= 1000);

        // Each worker reports on a part of its own that never runs dry, so 1,000 parts are open at once.
        Task ExchangeAsync(int rounds) => Task.WhenAll(Enumerable.Range(0, Workers).Select(async worker =>
        {
            var totals = new Totals(3, 0, [new Tally(WorkKind.Fit, 32, 3, 0, 0)], []);
            for (int round = 0; round < rounds; round++)
            {
                var progress = new PartProgress(
                    $"s/{submission}/{worker}", Guid.NewGuid(), round, IsFinished: false, Ready: 20, Share: 3, totals);
                _ = await study.ExchangeAsync(
                    new WorkerReport($"silo{worker / 10}", new SiloLoad(10), progress, 20, 20, 0.4), wantsWork: true)
                    ?? throw new InvalidOperationException("The coordinator had no work to give.");
            }
        }));
    }
}
