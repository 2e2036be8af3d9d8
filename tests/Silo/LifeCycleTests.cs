using System.Diagnostics.Metrics;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Client;
using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Compute;
using ChubMackerel.Silo.Embedded;
using ChubMackerel.TestSilo;
using Orleans.Concurrency;

namespace ChubMackerel.Tests.Silo;

[Collection(Alone.Name)]
public sealed class LifeCycleTests : IDisposable
{
    private readonly Sandbox sandbox = new(), large = new Sandbox().WithGrid(5000);

    public void Dispose()
    {
        sandbox.Dispose();
        large.Dispose();
    }

    [Fact]
    public async Task A_study_without_workers_says_so_and_its_client_never_takes_another_study_for_it()
    {
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(1, null, "--workers", "0");
        StudyClient mine = await cluster.SubmitAsync("team", sandbox), watcher = new(await cluster.CallerAsync(), "team");
        Assert.Null((await watcher.StatusAsync()).Waiting);

        StudyStatus idle =
            await mine.WatchAsync().Take(120).FirstAsync(status => status.Waiting is not null, TestContext.Current.CancellationToken);
        Assert.Contains("0 of 4 scenarios done. No worker has come", ProgressDisplay.Describe(idle));
        Assert.Equal(idle.Waiting, (string)StatusView.ToJson(idle, [])["waiting"]);

        // The same files sent again are still this study.
        await mine.CancelAsync();
        await cluster.SubmitAsync("team", sandbox);
        await cluster.StartSilosAsync(1);
        Assert.Equal(StudyState.Finished, (await mine.WatchAsync().LastAsync(TestContext.Current.CancellationToken)).State);
        Assert.Null((await mine.StatusAsync()).Waiting);

        StudyFile submitted = StudyFile.Read(sandbox.Study);
        StudyClient theirs = await cluster.SubmitAsync("team", sandbox.Replace("[scenario.S34]", "[scenario.other]"));
        Assert.Equal(StudyState.Finished, (await theirs.WatchAsync().LastAsync(TestContext.Current.CancellationToken)).State);
        using OutputFolder folder = OutputFolder.Open(sandbox["mine"], []);
        RefusedException refusal = await Assert.ThrowsAsync<RefusedException>(() => mine.FinishAsync(submitted, folder));
        Assert.Contains("Another study has replaced this one under the id team", refusal.Message);
        Assert.False(File.Exists(sandbox["mine/results.json"]));
        await Assert.ThrowsAsync<RefusedException>(() => watcher.StatusAsync());
    }

    [Fact]
    public async Task A_small_study_passes_a_large_one_and_each_command_does_its_step()
    {
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(1, Child.ChubPath);
        await cluster.SubmitAsync("large", large);

        string id = (await Succeeds("submit", sandbox.Study)).Trim();
        Assert.Matches("^chub-mackerel-simulated-[0-9a-f]{10}$", id);
        Assert.Contains("finished: 4 of 4 scenarios done", await Succeeds("watch", id));
        JsonNode status = JsonNode.Parse(await Succeeds("status", "large", "--json"));
        Assert.Equal("running", (string)status["state"]);
        Assert.InRange((int)status["scenarios_done"], 1, 2500);
        Assert.Matches($"large +running .*\n{id} +finished +4 of 4", await Succeeds("list"));

        await Refused("has no results to fetch", "fetch", "large", "--out", sandbox["none"]);
        await Refused("Cancel it first", "delete", "large");
        await Refused("Another study is running", "submit", sandbox.Study, "--id", "large");
        await Succeeds("cancel", "large");
        Assert.Equal(1, (await cluster.ChubAsync("watch", "large")).Status);
        await Succeeds("delete", "large");
        await Refused("There is no study large", "status", "large");
        Assert.Empty(await cluster.KeysAsync("*large*"));

        await Succeeds("fetch", id, "--out", sandbox["fetched"]);
        Assert.Equal(await sandbox.ResultsAsync("embedded"), File.ReadAllBytes(sandbox["fetched/results.json"]));
        Assert.Equal(File.ReadAllBytes(sandbox["catch.csv"]), File.ReadAllBytes(sandbox["fetched/inputs/data/catch.csv"]));

        // Under the same id, an edited study reuses what did not change.
        await sandbox.Replace("[scenario.S34]", "[scenario.S34]\nmodel.recruitment = \"ricker\"")
            .ResultsAsync("edited", "--redis", cluster.Address, "--id", id);
        Assert.Equal((1, 3), sandbox.Units("edited"));
        Assert.Single(await cluster.KeysAsync("*/part"));

        async Task<string> Succeeds(params string[] arguments)
        {
            Finished run = await cluster.ChubAsync(arguments);
            Assert.True(run.Status == 0, run.Error);
            return run.Output;
        }

        async Task Refused(string reason, params string[] arguments)
        {
            Finished run = await cluster.ChubAsync(arguments);
            Assert.Equal(1, run.Status);
            Assert.Contains(reason, run.Error);
        }
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task A_dead_cluster_is_reported_whether_Redis_or_the_silos_are_gone()
    {
        await using var cluster = new Cluster();
        await Reports("None is running");

        await cluster.StartSilosAsync(1);
        await cluster.SubmitAsync("large", large);
        using Child watcher = Child.StartChub("watch", "large", "--redis", cluster.Address, "--timeout", "5");
        await watcher.UntilErrorAsync(text => text.Contains("scenarios done"), "it watches");
        cluster.Silos[0].Process.Kill();
        await Reports("No silo of the cluster");
        Assert.Equal(1, (await watcher.FinishAsync()).Status);
        Assert.Contains("The cluster has not answered for 25 s", watcher.Error);

        cluster.Redis.Kill();
        await Reports("did not answer within 4 s");

        async Task Reports(string message)
        {
            Finished run = await cluster.ChubAsync("list", "--timeout", "4");
            Assert.Equal(1, run.Status);
            Assert.Contains(message, run.Error);
        }
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task After_an_upgrade_finished_studies_can_be_fetched_and_a_running_one_goes_on_but_engines_never_mix()
    {
        await using var cluster = new Cluster();
        await cluster.StartSilosAsync(1);
        byte[] results = await sandbox.ResultsAsync("before", "--redis", cluster.Address, "--id", "old");
        StudyClient running = await cluster.SubmitAsync("large", large);
        await cluster.Silos[0].Process.SignalAsync("TERM");
        await cluster.Silos[0].Process.FinishAsync();

        cluster.Variables[Faults.EngineVariable] = "newer";
        await cluster.StartSilosAsync(1);
        SiloProcess stale = cluster.StartSilo(Child.ChubPath);
        Finished submit = await cluster.ChubAsync("submit", sandbox.Study);
        Finished fetch = await cluster.ChubAsync("fetch", "old", "--out", sandbox["after"]);

        Assert.Equal((1, 0, 1), (submit.Status, fetch.Status, (await stale.Process.FinishAsync()).Status));
        Assert.All(
            [submit.Error, fetch.Error, stale.Process.Error],
            text => Assert.Contains($"engine newer, but this chub has engine {Codec.EngineVersion}", text));
        Assert.Equal(results, File.ReadAllBytes(sandbox["after/results.json"]));
        Assert.Equal("newer", (await running.StatusAsync()).Header.Engine);
        await Child.UntilAsync(async () => (await running.StatusAsync()).Totals.ScenariosDone > 0, "the running study goes on");
    }

    [Fact]
    public async Task The_silo_checks_a_study_again_and_warns_of_a_Redis_that_can_lose_it()
    {
        await using var cluster = new Cluster("--appendonly", "no", "--maxmemory-policy", "allkeys-lru");
        await cluster.StartSilosAsync(1, Child.ChubPath);
        IGrainFactory grains = (await cluster.CallerAsync()).Grains;
        Scenario good = sandbox.Read()[0];
        var header = new StudyHeader("study", 1, "digest", Codec.EngineVersion);
        Immutable<byte[]> none = Array.Empty<byte>().AsImmutable();
        string submission = await grains.Study("s").BeginAsync(header, none);
        byte[][] parts =
        [
            [1, 2, 3],
            Codec.Encode(Enumerable.Repeat(good, 33).ToArray()),
            Codec.Encode(new[] { good with { Stock = good.Stock with { Years = new(0, 9000) } } }),
            Codec.Encode(new[] { good with { Stock = good.Stock with { Maturity = good.Stock.Weight } } }),
            Codec.Encode(new[] { good with { Stock = good.Stock with { Catch = good.Stock.Catch with { Values = [1] } } } }),
            Codec.Encode(new[] { good with { Model = (SamSettings)good.Model with { NSd = [new(0, 3)] } } }),
        ];

        foreach (byte[] part in parts)
        {
            await Assert.ThrowsAsync<RefusedException>(() => grains.Study("s").AddPartAsync(submission, 0, part.AsImmutable()));
        }

        Assert.False(await grains.Study("s").StartAsync(submission));
        await Assert.ThrowsAsync<RefusedException>(
            () => grains.Study("t").BeginAsync(header with { Scenarios = Limits.Scenarios + 1 }, none));
        await Assert.ThrowsAsync<RefusedException>(() => grains.Study("t").BeginAsync(header with { Engine = "other" }, none));
        await Assert.ThrowsAsync<RefusedException>(() => grains.Study("*").DeleteAsync());
        Assert.Contains("Set appendonly yes", cluster.Silos[0].Process.Error);
        Assert.Contains("Set maxmemory-policy noeviction", cluster.Silos[0].Process.Error);
    }

    [Fact]
    public async Task A_silos_meters_count_its_fits()
    {
        long fits = 0;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument is { Meter.Name: "ChubMackerel", Name: "chub.fits" }) listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((_, value, _, _) => Interlocked.Add(ref fits, value));
        listener.Start();
        await using EmbeddedSilo silo = await EmbeddedSilo.StartAsync(sandbox["store.sqlite"], new WorkOptions(2));
        var client = new StudyClient(new Caller(silo.Grains, TimeSpan.Zero, CancellationToken.None), "metered");

        await client.SubmitAsync(StudyFile.Read(sandbox.Study));
        await client.WatchAsync().LastAsync(TestContext.Current.CancellationToken);

        Assert.Equal(4, fits);
    }
}
