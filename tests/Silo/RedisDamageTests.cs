using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Client;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains.Abstractions;
using ChubMackerel.Silo.Cluster;
using ChubMackerel.Tests.Reporting;
using CsCheck;
using StackExchange.Redis;

namespace ChubMackerel.Tests.Silo;

/// <summary>A finished study of two fits in a real Redis, whose values are damaged while no grain has them in memory.</summary>
[Collection(Alone.Name)]
public sealed class RedisDamageTests : IAsyncDisposable
{
    private const string Id = "s";

    private readonly Cluster cluster = new();
    private readonly Sandbox sandbox = new Sandbox().Small("[scenario.a]\n[scenario.b]\ndata.natural_mortality = 0.5");
    private readonly SortedDictionary<string, HashEntry[]> whole = new(StringComparer.Ordinal);
    private IConnectionMultiplexer redis;
    private Caller caller;
    private byte[] results;

    public async ValueTask DisposeAsync()
    {
        if (redis is not null) await redis.DisposeAsync();
        await cluster.DisposeAsync();
        sandbox.Dispose();
    }

    [Fact]
    public async Task Each_kind_of_damaged_value_is_computed_again_or_named_with_its_cure()
    {
        await StartAsync();

        await DamageAsync("/part");
        Assert.Equal(["Some stored results were damaged or lost, and were computed again."], await FetchAsync());
        Assert.All(cluster.Computations().Values, times => Assert.Equal(1, times));

        // The results draw on the outcomes, so they need no damage of their own.
        await DamageAsync("/outcome");
        Assert.Contains("1 stored outcome was damaged, and computed again.", await FetchAsync());
        Assert.Equal([1, 2], cluster.Computations().Values.Order());
        Assert.Matches("warning: The stored value s/[0-9a-f]{32} is damaged", cluster.Silos[0].Process.Error);

        await DamageAsync("/studies");
        Assert.Equal([Id], await caller.Grains.Studies().ListAsync(onlyOpen: false));

        await NeedsSubmittingAsync("copy of the study's files", "/inputs/inputs");
        await NeedsSubmittingAsync("scenarios of part 0", "/part", "/scenarios/inputs");
        await NeedsSubmittingAsync("stored record", "/study");

        async Task NeedsSubmittingAsync(string what, params string[] keys)
        {
            await DamageAsync(keys);
            string error = (await Assert.ThrowsAsync<DamagedStudyException>(FetchAsync)).Message;
            Assert.Contains(what, error);
            Assert.Contains("chub submit STUDY --id s", error);
            Assert.Matches($"{what}.* The study was submitted again", Assert.Single(await RunAsync()));
            Assert.Equal((0, 2), sandbox.Units("out"));
        }
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_commands_list_explain_mend_and_delete_a_damaged_study()
    {
        await StartAsync();
        await DamageAsync("/study");

        Finished list = await cluster.ChubAsync("list"), status = await cluster.ChubAsync("status", Id, "--json");
        Finished fetch = await cluster.ChubAsync("fetch", Id, "--out", sandbox["out"]), delete = await cluster.ChubAsync("delete", Id);

        Assert.Equal((0, 0, 1, 0), (list.Status, status.Status, fetch.Status, delete.Status));
        Assert.Matches("s +damaged", list.Output);
        Assert.Contains("record was damaged", (string)JsonNode.Parse(status.Output)["notices"][0]);
        Assert.StartsWith("error: Study s is damaged. The study's stored record", fetch.Error);
        Assert.Empty(await cluster.KeysAsync($"{RedisStore.Prefix}{Id}/*"));

        await DamageAsync("/inputs/inputs");
        Finished run = await sandbox.RunAsync("out", "--redis", cluster.Address, "--id", Id);
        Assert.Contains("notice: The stored copy of the study's files was damaged", run.Error);
        Assert.Equal(results, File.ReadAllBytes(sandbox["out/results.json"]));
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task Damage_to_any_byte_of_any_value_changes_no_result()
    {
        await StartAsync();
        var damages = new List<(int Field, bool InName, uint At, int Mask)>();
        Expect.ForAll(
            Gen.Select(Gen.Int[0, 1], Gen.Int[0, 4].Select(n => n == 0), Gen.OneOf(Gen.UInt[0, 45], Gen.UInt.Uniform), Gen.Int[1, 255]),
            count: 5 * whole.Count,
            damages.Add);
        foreach ((int trial, (int field, bool inName, uint at, int mask)) in damages.Index())
        {
            string key = whole.Keys.ElementAt(trial % whole.Count);
            HashEntry entry = whole[key].OrderBy(each => each.Name.ToString()).ElementAt(field % whole[key].Length);
            byte[] bytes = [.. (byte[])(inName ? entry.Name : entry.Value)];
            bytes[at % bytes.Length] ^= (byte)mask;

            // Without the results, nearly every other value is read, and some are written again.
            await RestoreAsync();
            await redis.GetDatabase().KeyDeleteAsync(key);
            await PutAsync(
                key, [inName ? new(bytes, entry.Value) : new(entry.Name, bytes), .. whole[key].Where(other => other.Name != entry.Name)]);
            if (!key.EndsWith("/part", StringComparison.Ordinal)) await redis.GetDatabase().KeyDeleteAsync(KeyEndingIn("/part"));
            await RunAsync();
        }
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task Outcomes_of_a_replaced_study_stay_until_they_outweigh_those_in_use()
    {
        await StartAsync();
        string[] first = await cluster.StoredUnitsAsync();
        sandbox.Replace("natural_mortality = 0.5", "natural_mortality = 0.45");
        await sandbox.ResultsAsync("out", "--redis", cluster.Address, "--id", Id);
        Assert.Equal(3, (await cluster.StoredUnitsAsync()).Length);

        sandbox.Replace("[scenario.b]\ndata.natural_mortality = 0.45", "");
        await sandbox.ResultsAsync("out", "--redis", cluster.Address, "--id", Id);

        Assert.Contains(Assert.Single(await cluster.StoredUnitsAsync()), first);
        Assert.Equal((0, 1), sandbox.Units("out"));
    }

    private async Task StartAsync()
    {
        await cluster.StartSilosAsync(1);
        caller = await cluster.CallerAsync();
        redis = await cluster.ConnectAsync();
        results = File.ReadAllBytes(Path.Join(sandbox.Write("expected"), "results.json"));
        Assert.Empty(await RunAsync());
        await ForgetAsync();
        string[] keys = await cluster.KeysAsync($"{RedisStore.Prefix}*");
        foreach (string key in keys) whole[key] = await FieldsAsync(key);
    }

    private static bool IsOutcome(string key) => key.EndsWith("/outcome", StringComparison.Ordinal);

    /// <summary>An outcome is a plain string, which is taken here as a hash of one field.</summary>
    private async Task<HashEntry[]> FieldsAsync(string key) =>
        IsOutcome(key) ? [new("data", await redis.GetDatabase().StringGetAsync(key))] : await redis.GetDatabase().HashGetAllAsync(key);

    private Task PutAsync(string key, params HashEntry[] fields) =>
        IsOutcome(key) ? redis.GetDatabase().StringSetAsync(key, fields[0].Value) : redis.GetDatabase().HashSetAsync(key, fields);

    /// <summary>As chub run does it. The results must be those of the first run. Returns the notices.</summary>
    private Task<IReadOnlyList<string>> RunAsync() => WriteAsync(async (client, folder) =>
    {
        StudyFile study = StudyFile.Read(sandbox.Study);
        await client.SubmitAsync(study);
        return await client.FinishAsync(study, folder);
    });

    private Task<IReadOnlyList<string>> FetchAsync() =>
        WriteAsync(async (client, folder) => await client.FetchAsync(await client.StatusAsync(), folder));

    private async Task<IReadOnlyList<string>> WriteAsync(Func<StudyClient, OutputFolder, Task<FetchedRun>> write)
    {
        using OutputFolder folder = OutputFolder.Open(sandbox["out"], []);
        FetchedRun run = await write(new StudyClient(caller, Id), folder);
        Assert.Equal(results, File.ReadAllBytes(sandbox["out/results.json"]));
        return run.Notices;
    }

    private string KeyEndingIn(string end) => whole.Keys.First(key => key.EndsWith(end, StringComparison.Ordinal));

    /// <summary>Goes back to the finished study, and flips a bit in the last byte of some values.</summary>
    private async Task DamageAsync(params string[] keyEnds)
    {
        await RestoreAsync();
        foreach (string key in keyEnds.Select(KeyEndingIn))
        {
            byte[] data = (await FieldsAsync(key)).Single(field => field.Name == "data").Value;
            data[^1] ^= 1;
            await PutAsync(key, new HashEntry("data", data));
        }

        await ForgetAsync();
    }

    private async Task RestoreAsync()
    {
        await ForgetAsync();
        foreach (string key in await cluster.KeysAsync($"{RedisStore.Prefix}*")) await redis.GetDatabase().KeyDeleteAsync(key);
        foreach ((string key, HashEntry[] fields) in whole) await PutAsync(key, fields);
    }

    /// <summary>Makes the grains that stay in memory read the store again, as after a restart.</summary>
    private async Task ForgetAsync()
    {
        await Child.UntilAsync(async () => await caller.Grains.Studies().ListAsync(onlyOpen: true) is [], "the workers are idle");
        foreach (IGrain grain in new IGrain[] { caller.Grains.Study(Id), caller.Grains.Studies() })
        {
            await grain.AsReference<Orleans.Core.Internal.IGrainManagementExtension>().DeactivateOnIdle();
        }
    }
}
