using ChubMackerel.Assessment.Growth;
using ChubMackerel.Client;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.TestSilo;

namespace ChubMackerel.Tests.Silo;

/// <summary>A grid of distinct fits on two silos, with one failure in the middle of it.</summary>
[Collection(Alone.Name), Trait(Speed.Name, Speed.Slow)]
public sealed class FailureTests : IAsyncDisposable
{
    private const int Fits = 400;
    private const string Id = "grid";

    private static readonly Lazy<Task<byte[]>> Embedded = new(async () =>
    {
        using Sandbox reference = new Sandbox().WithGrid(Fits);
        return await reference.ResultsAsync("out");
    });

    private readonly Cluster cluster = new();
    private readonly Sandbox sandbox = new();

    public async ValueTask DisposeAsync()
    {
        await cluster.DisposeAsync();
        sandbox.Dispose();
    }

    [Fact]
    public Task Kill_9_of_a_worker_silo() => SurvivesAsync(async () =>
    {
        SiloProcess coordinator = await cluster.CoordinatorAsync(Id);
        cluster.Silos.Single(silo => silo != coordinator).Process.Kill();
    });

    [Fact]
    public Task Kill_9_of_the_coordinators_silo() => SurvivesAsync(async () => (await cluster.CoordinatorAsync(Id)).Process.Kill());

    [Fact]
    public Task The_coordinators_silo_frozen() =>
        SurvivesAsync(async () => await (await cluster.CoordinatorAsync(Id)).Process.SignalAsync("STOP"));

    [Fact]
    public Task A_restart_of_Redis() => SurvivesAsync(async () =>
    {
        cluster.Redis.Dispose();
        await cluster.Silos[0].Process.UntilErrorAsync(
            log => log.Contains("Work was interrupted") || log.Contains("error:"), "the silo misses Redis");
        cluster.StartRedis();
    });

    [Fact]
    public Task A_restart_of_every_silo() => SurvivesAsync(() =>
    {
        SiloProcess[] old = [.. cluster.Silos];
        foreach (SiloProcess silo in old) silo.Process.Kill();
        foreach (SiloProcess silo in old) cluster.StartSilo(inPlaceOf: silo);
        return Task.CompletedTask;
    });

    [Fact]
    public async Task A_silo_that_drains_on_SIGTERM_and_another_that_joins_lose_no_work()
    {
        await SurvivesAsync(
            async () =>
            {
                (SiloProcess leaving, SiloProcess joining) = (cluster.Silos[0], cluster.StartSilo());
                await leaving.Process.SignalAsync("TERM");
                Assert.Equal(0, (await leaving.Process.FinishAsync()).Status);
                await joining.ReadyAsync();
            },
            silos: 1);

        Assert.All(cluster.Computations(), unit => Assert.Equal(1, unit.Value));
        Assert.Contains("computing ", cluster.Silos[1].Process.Error);
    }

    [Fact]
    public async Task A_client_that_went_away_finds_its_study_finished()
    {
        await cluster.StartSilosAsync(2);
        using (Child client = Child.StartChub("run", sandbox.WithGrid(Fits).Study, "--out", sandbox["out"], "--redis", cluster.Address))
        {
            await client.UntilErrorAsync(text => text.Contains("Submitted as"), "it has submitted");
            client.Kill();
        }

        await Child.UntilAsync(async () => (await cluster.StoredUnitsAsync()).Length == Fits, "the study goes on alone");

        Assert.Equal(await Embedded.Value, await sandbox.ResultsAsync("out", "--redis", cluster.Address));
        Assert.Equal(Enumerable.Repeat(1, Fits), cluster.Computations().Values);
    }

    [Fact]
    public async Task A_unit_that_throws_or_hangs_is_tried_three_times_and_reported_and_the_rest_completes()
    {
        await cluster.StartSilosAsync(2, more: ["--unit-timeout", "2"]);
        sandbox.WithGrid(Fits).Edit("study.toml", text => text + string.Concat(
            new[]
            {
                ("throws", Faults.Throws),
                ("hangs", Faults.Hangs),
                ("deaf", Faults.HangsDeaf),
            }.Select(f => $"[grid.m.{f.Item1}]\ndata.natural_mortality = {f.Item2}\n")));

        Finished run = await sandbox.RunAsync("out", "--redis", cluster.Address);

        var scenarios = sandbox.Json("out/results.json")["scenarios"].AsObject();
        var expected = System.Text.Json.Nodes.JsonNode.Parse(await Embedded.Value)["scenarios"].AsObject();
        Assert.Equal(3, run.Status);
        Assert.Equal(
            "It was tried 3 times. It threw InvalidOperationException: <b>a planted fault</b>",
            (string)scenarios["grid+throws"]["failure"]);
        Assert.All(
            ["grid+hangs", "grid+deaf"],
            name => Assert.Equal("It was tried 3 times. It did not finish within 2 s.", (string)scenarios[name]["failure"]));
        Assert.All(expected, scenario => Assert.Equal(scenario.Value.ToJsonString(), scenarios[scenario.Key].ToJsonString()));
        string[] stored = await cluster.StoredUnitsAsync();
        Assert.Equal(Fits, stored.Length);
        Assert.Equal([3, 3, 3], cluster.Computations().ExceptBy(stored, unit => unit.Key).Select(unit => unit.Value));

        // A silo with a stuck thread asks to be restarted.
        using var http = new HttpClient();
        Assert.Contains(
            await Task.WhenAll(cluster.Silos.Select(silo => http.GetAsync($"{silo.Page}health/live"))),
            answer => (int)answer.StatusCode == 503);
    }

    /// <summary>The results are those of the embedded run, and no unit that was stored before the failure is computed again.</summary>
    private async Task SurvivesAsync(Func<Task> fail, int silos = 2)
    {
        byte[] expected = await Embedded.Value;
        await cluster.StartSilosAsync(silos);
        StudyClient study = await cluster.SubmitAsync(Id, sandbox.WithGrid(Fits));
        await Child.UntilAsync(async () => (await study.StatusAsync()).Totals.ScenariosDone >= 10, "some fits are done");
        string[] finished = await cluster.StoredUnitsAsync();

        await fail();

        Assert.True(cluster.Computations().Count < Fits, "The study was over before the failure, so this test shows nothing.");
        await Child.UntilAsync(
            async () => (await study.StatusAsync(TimeSpan.FromSeconds(1))).State == StudyState.Finished, "the study finishes");
        Finished fetch = await cluster.ChubAsync("fetch", Id, "--out", sandbox["out"]);
        Assert.True(fetch.Status == 0, fetch.Error);
        Assert.Equal(expected, File.ReadAllBytes(sandbox["out/results.json"]));
        Dictionary<string, int> computations = cluster.Computations();
        Assert.All(finished, key => Assert.Equal(1, computations[key]));
        Assert.Equal(Fits, computations.Count);
    }
}
