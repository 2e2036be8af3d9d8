using System.IO.Compression;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Output;
using StackExchange.Redis;

namespace ChubMackerel.Tests.Silo;

/// <summary>
/// tests/Stored/N holds what chub stored in format N for one small study: its keys in Redis, and two files of its output folder.
/// They stand for what users have kept, so they are never made again.
/// </summary>
[Collection(Alone.Name)]
public sealed class StoredFormatTests
{
    [Theory, InlineData(1), InlineData(3, Traits = [Speed.Name, Speed.Slow])]
    public async Task A_stored_study_is_fetched_whole_into_its_old_folder_and_its_study_file_still_runs(int format)
    {
        string stored = Path.Join(Repository.Root, "tests", "Stored", $"{format}");
        using var sandbox = new Sandbox();
        Directory.CreateDirectory(sandbox["out"]);
        foreach (string file in new[] { "results.json", "run.json" }) File.Copy(Path.Join(stored, file), sandbox[$"out/{file}"]);
        JsonNode old = sandbox.Json("out/results.json");
        await using var cluster = new Cluster();
        await using IConnectionMultiplexer redis = await cluster.ConnectAsync();
        foreach ((string key, JsonNode fields) in JsonNode.Parse(File.ReadAllText(Path.Join(stored, "redis.json"))).AsObject())
        {
            await (fields is JsonObject hash
                ? redis.GetDatabase().HashSetAsync(key, [.. hash.Select(field => new HashEntry(field.Key, BytesOf(field.Value)))])
                : redis.GetDatabase().StringSetAsync(key, BytesOf(fields)));
        }

        await cluster.StartSilosAsync(1, Child.ChubPath);
        Finished fetch = await cluster.ChubAsync("fetch", "stored", "--out", sandbox["out"]);
        Finished rerun = await Child.ChubAsync("run", sandbox["out/inputs/study.toml"], "--out", sandbox["again"]);

        Assert.True((fetch.Status, rerun.Status) == (0, 0), fetch.Error + rerun.Error);
        Assert.Equal(format == 1, fetch.Error.Contains("notice: An earlier chub stored this study without checksums"));
        Assert.DoesNotContain("computed again", fetch.Error);
        Assert.Contains("stored", (await cluster.ChubAsync("list")).Output);
        AssertKeeps(old, sandbox.Json("out/results.json"));
        Assert.Equal((double)old["scenarios"]["base"]["nll"], (double)sandbox.Json("again/results.json")["scenarios"]["base"]["nll"], 1e-6);

        static byte[] BytesOf(JsonNode text) => Convert.FromBase64String((string)text);
    }

    /// <summary>Three scenarios with advice, a cross-test, a closed loop and a stepwise selection, and the results.json of them.</summary>
    [Fact]
    public void Results_of_format_1_keep_their_advice_and_simulations_and_their_scenarios_are_still_valid()
    {
        ScenarioResult[] results = Codec.Decode<ScenarioResult[]>(Unpacked("results.bin.gz"));

        using var stream = new MemoryStream();
        var json = new ResultsJson(stream, "stored");
        foreach (ScenarioResult result in results) json.Add(result);
        json.Finish();

        JsonNode old = JsonNode.Parse(Unpacked("results.json.gz"));
        foreach (JsonObject scenario in old["scenarios"].AsObject().Select(entry => entry.Value)) scenario.Remove("warnings");
        Assert.NotNull(old["scenarios"]["sam"]["closed_loop"]);
        AssertKeeps(old, JsonNode.Parse(stream.ToArray()));
        Assert.All(results, result => Assert.Null(ScenarioCheck.Problem(result.Scenario)));

        static byte[] Unpacked(string name)
        {
            using var packed =
                new GZipStream(File.OpenRead(Path.Join(Repository.Root, "tests/Stored/1-advice", name)), CompressionMode.Decompress);
            using var bytes = new MemoryStream();
            packed.CopyTo(bytes);
            return bytes.ToArray();
        }
    }

    /// <summary>Every old field is there with its old number. New fields may be added, and messages reworded.</summary>
    private static void AssertKeeps(JsonNode old, JsonNode now)
    {
        switch (old)
        {
            case JsonObject fields:
                Assert.All(fields, field => Assert.True(now.AsObject().ContainsKey(field.Key), field.Key));
                Assert.All(fields, field => AssertKeeps(field.Value, now[field.Key]));
                break;
            case JsonArray items:
                Assert.All(items.Index(), item => AssertKeeps(item.Item, now[item.Index]));
                break;
            case JsonValue value when value.TryGetValue(out double number):
                Expect.Close(number, (double)now, 1e-10, absolute: 1e-12, what: old.GetPath());
                break;
            default:
                Assert.Equal(old?.GetValueKind(), now?.GetValueKind());
                break;
        }
    }
}
