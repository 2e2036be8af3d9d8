using System.Text.Json.Nodes;
using ChubMackerel.Client;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Compute;
using ChubMackerel.Silo.Embedded;
using ChubMackerel.TestSilo;

namespace ChubMackerel.Tests.Silo;

/// <summary>What happens around a unit that takes long.</summary>
[Collection(Alone.Name)]
public sealed class SharingTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task No_unit_waits_behind_a_long_one_and_the_status_and_Prometheus_say_what_each_silo_does()
    {
        string prometheus = Repository.Program("prometheus");
        await using var cluster = new Cluster();
        cluster.Variables["CHUB_DASHBOARD_PASSWORD"] = "secret";
        await cluster.StartSilosAsync(1);

        // The long fit comes when leases have grown, so it shares a lease and a wave with short ones, and has another lease behind it.
        StudyClient study = await cluster.SubmitAsync(
            "s", sandbox.WithGrid(59).Replace("[grid.m.m20]", $"[grid.m.long]\ndata.natural_mortality = {Faults.Hangs}\n[grid.m.m20]"));
        await UntilAsync(status => status.Waiting == "1 worker is on a long computation.");
        await cluster.StartSilosAsync(1);
        await UntilAsync(status => status.Totals.ScenariosDone == 59 && StatesOf(status) is [SiloState.Busy, SiloState.Idle]);
        Assert.Equal(Enumerable.Repeat(1, 60), cluster.Computations().Values);

        string address = $"127.0.0.1:{Cluster.FreePort()}";
        File.WriteAllText(
            sandbox["prometheus.yml"],
            $$"""
            scrape_configs:
              - job_name: chub
                scrape_interval: 1s
                basic_auth: { username: any, password: secret }
                static_configs: [{ targets: [{{string.Join(", ", cluster.Silos.Select(silo => $"'127.0.0.1:{silo.DashboardPort}'"))}}] }]
            """);
        using var server = new Child(
            prometheus, ["--config.file", sandbox["prometheus.yml"], "--storage.tsdb.path", sandbox["tsdb"], "--web.listen-address", address]);
        using var http = new HttpClient();
        await server.UntilErrorAsync(log => log.Contains("Server is ready"), "Prometheus is ready");
        await Child.UntilAsync(async () => await AskAsync("sum(chub_fits_total)") == "59", "Prometheus has scraped both silos");
        Assert.Equal("1", await AskAsync("sum(chub_workers_busy)"));
        Assert.Equal("59", await AskAsync("sum(chub_unit_duration_seconds_count)"));
        Assert.Equal(401, (int)(await http.GetAsync($"{cluster.Silos[0].Page}metrics", TestContext.Current.CancellationToken)).StatusCode);

        SiloState[] StatesOf(StudyStatus status) => cluster.Silos
            .SelectMany(silo => status.Silos.Where(told => told.Silo == $"127.0.0.1:{silo.Port}").Select(told => told.State)).ToArray();

        Task UntilAsync(Func<StudyStatus, bool> holds) =>
            Child.UntilAsync(async () => holds(await study.StatusAsync()), "the status changes");

        async Task<string> AskAsync(string query) => (string)JsonNode.Parse(
            await http.GetStringAsync($"http://{address}/api/v1/query?query={query}"))["data"]["result"].AsArray().FirstOrDefault()?["value"][1];
    }

    [Fact]
    public async Task Progress_counts_the_fits_within_a_unit_and_finished_parts_are_written_meanwhile()
    {
        using var held = new ManualResetEventSlim();
        var options = new WorkOptions(Workers: 2);
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(sandbox["store.sqlite"], options with { Run = StopsAtSecondFit });
        var client = new StudyClient(new Caller(silo.Grains, TimeSpan.Zero, CancellationToken.None), "s");
        StudyFile study = StudyFile.Read(sandbox.WithScenarios(
            string.Concat(Enumerable.Range(0, 32).Select(i => $"[scenario.s{i}]\n")) + "[scenario.last]\ndiagnostics.jitter = 2").Study);
        using OutputFolder folder = OutputFolder.Open(sandbox["out"], []);

        await client.SubmitAsync(study);
        Task finishing = client.FinishAsync(study, folder);

        // Of the last scenario's three fits, its own and one of a block of two jittered ones are done.
        await Child.UntilAsync(async () => Math.Abs((await client.StatusAsync()).Fraction - (32 + 2 / 3.0) / 33) < 1e-12, "it counts them");
        await Child.UntilAsync(
            () => Task.FromResult(Directory.GetFiles(sandbox["out/.chub"], "*", SearchOption.AllDirectories).Any(IsLarge)), "it writes");
        Assert.False(File.Exists(sandbox["out/results.json"]));
        held.Set();
        await finishing;
        Assert.Equal(33, sandbox.Json("out/results.json")["scenarios"].AsObject().Count);

        static bool IsLarge(string file) => new FileInfo(file).Length > 2_000_000;

        byte[] StopsAtSecondFit(byte[] unit, Action beginsFit, CancellationToken cancellation)
        {
            int begun = 0;
            return options.Run(
                unit,
                () =>
                {
                    beginsFit();
                    if (++begun == 2) held.Wait(cancellation);
                },
                cancellation);
        }
    }
}
