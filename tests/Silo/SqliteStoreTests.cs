using ChubMackerel.Assessment.Growth;
using ChubMackerel.Client.Commands;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Study;
using ChubMackerel.Grains;
using ChubMackerel.Silo.Embedded;
using ChubMackerel.Tests.Reporting;
using CsCheck;

namespace ChubMackerel.Tests.Silo;

/// <summary>The store in an output folder: damage to it, its log, and pruning.</summary>
public sealed class SqliteStoreTests : IDisposable
{
    private const string Outcome = StoredBytes.OutcomeName;
    private const int PageSize = 4096, HeaderSize = 100;

    private readonly Sandbox sandbox = new Sandbox().Small("[scenario.a]\n[scenario.b]\ndata.natural_mortality = 0.5");
    private readonly string store;

    public SqliteStoreTests() => store = Path.Join(Directory.CreateDirectory(sandbox["out/.chub"]).FullName, "outcomes.sqlite");

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_flipped_bit_in_a_stored_fit_is_computed_again_with_a_notice_and_only_once()
    {
        byte[] results = await RunAsync();
        byte[] value = Rows().Values.First(), file = File.ReadAllBytes(store);
        file[file.AsSpan().IndexOf(value.AsSpan(^16..)) + 6] ^= 2;
        File.WriteAllBytes(store, file);

        Finished run = await sandbox.RunAsync("out");

        Assert.Equal(0, run.Status);
        Assert.Equal(results, File.ReadAllBytes(sandbox["out/results.json"]));
        Assert.Contains("notice: 1 stored outcome was damaged, and computed again.", run.Error);
        Assert.Equal(((1, 1), 1), (sandbox.Units("out"), (int)sandbox.Json("out/run.json")["units"]["damaged"]));
        await RunAsync();
        Assert.Equal(((0, 2), ""), (sandbox.Units("out"), Notices()));
    }

    [Fact]
    public async Task Whole_outcomes_in_each_others_places_are_not_used()
    {
        byte[] results = await RunAsync();
        Dictionary<string, byte[]> rows = Rows();
        WriteStore(rows.Keys.Zip(rows.Values.Reverse()).ToDictionary());

        Assert.Equal(results, await RunAsync());
        Assert.Equal("2 stored outcomes were damaged, and computed again.", Notices());
    }

    [Fact]
    public async Task A_file_that_is_no_database_is_replaced_with_a_notice()
    {
        byte[] results = await RunAsync();
        File.WriteAllText(store, new string('x', 5000));

        Assert.Equal(results, await RunAsync());
        Assert.StartsWith("The file of stored outcomes was damaged", Notices());
    }

    [Fact]
    public Task Damage_to_any_byte_of_the_file_or_its_log_changes_no_result() => RunsSurviveAsync(trials: 6);

    [Fact, Trait(Speed.Name, Speed.Soak)]
    public Task Damage_to_any_byte_changes_no_result_in_many_trials() => RunsSurviveAsync(trials: 120);

    [Fact]
    public void Damage_to_any_byte_leaves_a_store_that_works_and_gives_no_wrong_value() => StoreSurvives(trials: 60, everyByteUpTo: 0);

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public void Damage_to_every_byte_of_the_header_and_schema_leaves_a_store_that_works() =>
        StoreSurvives(trials: 0, everyByteUpTo: PageSize);

    /// <summary>The first four pages are the header and schema, the map of pages, and the roots of the table and its index.</summary>
    [Fact, Trait(Speed.Name, Speed.Soak)]
    public void Damage_to_every_byte_of_the_structure_and_many_others_leaves_a_store_that_works() =>
        StoreSurvives(trials: 300, everyByteUpTo: 4 * PageSize);

    [Fact]
    public void One_wrecked_page_costs_only_the_values_on_it()
    {
        Dictionary<string, byte[]> values = Values(count: 60, size: _ => 900);
        byte[] file = WriteStore(values).Closed;
        file.AsSpan(file.AsSpan().IndexOf(values["s/30"]) / PageSize * PageSize, PageSize).Clear();
        File.WriteAllBytes(store, file);

        using var storage = new SqliteStorage(store);

        // Four values of this size fit on a page.
        Assert.True(storage.WasRebuilt);
        Assert.InRange(values.Keys.Count(key => Read(storage, key).Integrity == Integrity.Whole), 56, 59);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void A_store_is_resumed_without_shared_memory(bool wasKilled)
    {
        Images images = WriteStore(Values(count: 3, size: _ => 100));
        if (wasKilled) Restore(images.Killed, images.Log);

        using var storage = new SqliteStorage(store);

        Assert.Equal(Integrity.Whole, Read(storage, "s/2").Integrity);
        Assert.False(Path.Exists($"{store}-shm"));
    }

    [Fact]
    public async Task Unused_outcomes_stay_until_they_outweigh_those_in_use()
    {
        sandbox.Edit("study.toml", text => $"{text}[scenario.c]\ndata.natural_mortality = 0.45\n");
        await RunAsync();
        await RunWithAsync("0.45", "0.46");
        Assert.Equal(4, Rows().Count);
        await RunWithAsync("0.46", "0.45");
        Assert.Equal((0, 3), sandbox.Units("out"));
        long size = new FileInfo(store).Length;

        await RunWithAsync("[scenario.b]", "");

        Assert.Single(Rows());
        Assert.True(new FileInfo(store).Length < size);
        await RunAsync();
        Assert.Equal((0, 1), sandbox.Units("out"));

        Task RunWithAsync(string tail, string replacement)
        {
            sandbox.Edit("study.toml", text => text.Remove(text.LastIndexOf(tail, StringComparison.Ordinal)) + replacement);
            return RunAsync();
        }
    }

    /// <summary>They are random, so that compression leaves their size as it is.</summary>
    private static Dictionary<string, byte[]> Values(int count, Func<int, int> size) => Enumerable.Range(0, count).ToDictionary(
        i => $"s/{i}", i => Seal.Close($"s/{i}", Noise(i, size(i))));

    private static byte[] Noise(int seed, int size)
    {
        var bytes = new byte[size];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    private static StoredValue Read(SqliteStorage storage, string key)
    {
        var state = new GrainState<StoredBytes>();
        storage.ReadStateAsync(Outcome, GrainId.Create("unit", key), state);
        return state.RecordExists ? Seal.Open(key, state.State.Bytes) : new StoredValue(Integrity.Absent, []);
    }

    private static void Write(SqliteStorage storage, string key, byte[] bytes) =>
        storage.WriteStateAsync(Outcome, GrainId.Create("unit", key), new GrainState<StoredBytes>(new() { Bytes = bytes }));

    /// <summary>Most bytes belong to values, so the headers, the schema and the starts and ends of pages are drawn more often.</summary>
    private static List<Damage> Damages(Images images, int count)
    {
        Gen<int> pageStart = Gen.Int[0, images.Closed.Length / PageSize - 1].Select(page => page * PageSize);
        Gen<(Target, int)> places = Gen.OneOf(
            In(Target.Closed, Gen.Int[0, HeaderSize - 1]),
            In(Target.Closed, Gen.Int[PageSize - 200, PageSize - 1]),
            In(Target.Closed, Gen.Select(pageStart, Gen.Int[0, 19], (start, at) => start + at)),
            In(Target.Closed, Gen.Select(pageStart, Gen.Int[1, 60], (start, back) => start + PageSize - back)),
            In(Target.Closed, Gen.Int.Uniform.Select(n => (int)((uint)n % images.Closed.Length))),
            In(Target.Killed, Gen.Int[0, HeaderSize - 1]),
            In(Target.Log, Gen.Int[0, 55]),
            In(Target.Log, Gen.Int.Uniform.Select(n => (int)((uint)n % images.Log.Length))));
        var damages = new List<Damage>();
        Expect.ForAll(Gen.Select(places, Gen.Int[1, 255], (place, mask) => new Damage(place.Item1, place.Item2, mask)), count, damages.Add);
        return damages;

        static Gen<(Target, int)> In(Target target, Gen<int> places) => places.Select(at => (target, at));
    }

    private async Task RunsSurviveAsync(int trials)
    {
        byte[] results = await RunAsync();
        Images images = WriteStore(Rows());
        foreach (Damage damage in Damages(images, trials))
        {
            Restore(images, damage);
            byte[] again = await RunAsync();
            Assert.True(results.SequenceEqual(again), $"{damage}");

            // SQLite cannot tell a damaged log from one that a power cut left short.
            Assert.True(sandbox.Units("out").Computed == 0 || Notices() != "" || damage.Target == Target.Log, $"{damage}");
        }
    }

    private void StoreSurvives(int trials, int everyByteUpTo)
    {
        Dictionary<string, byte[]> values = Values(count: 12, size: i => i % 4 == 0 ? 6000 : 700);
        Images images = WriteStore(values);
        IEnumerable<Damage> structure =
            from at in Enumerable.Range(0, everyByteUpTo)
            where at < HeaderSize + 12 || at % PageSize < 12 || images.Closed[at] != 0
            from mask in at < HeaderSize ? (int[])[1, 3, 128] : [1 << at % 8]
            select new Damage(Target.Closed, at, mask);
        Assert.All(Damages(images, trials).Concat(structure), damage =>
        {
            Restore(images, damage);
            using (var storage = new SqliteStorage(store))
            {
                foreach (string key in values.Keys.Where(key => Read(storage, key).Integrity != Integrity.Whole))
                {
                    Write(storage, key, values[key]);
                }

                // A new value makes the file grow.
                Write(storage, "new", new byte[9000]);
            }

            using var reopened = new SqliteStorage(store);
            Assert.All(values, value => Assert.True(value.Value.SequenceEqual(Seal.Close(value.Key, Read(reopened, value.Key).Bytes))));
        });
    }

    private async Task<byte[]> RunAsync()
    {
        using OutputFolder folder = OutputFolder.Open(sandbox["out"], []);
        await RunCommand.RunEmbeddedAsync(StudyFile.Read(sandbox.Study), folder, workers: 1, CancellationToken.None);
        return File.ReadAllBytes(sandbox["out/results.json"]);
    }

    private string Notices() => string.Join(' ', sandbox.Json("out/run.json")["notices"].AsArray());

    private Dictionary<string, byte[]> Rows()
    {
        using var file = new SqliteFile(store);
        return file.Texts("SELECT key FROM state", "", "")
            .ToDictionary(key => key, key => (byte[])file.Scalar("SELECT bytes FROM state WHERE key = $key", key));
    }

    /// <summary>Makes a new store, with the first value in the file and the others in its log until it is closed.</summary>
    private Images WriteStore(Dictionary<string, byte[]> values)
    {
        File.Delete(store);
        byte[] killed, log;
        using (var file = new SqliteFile(store))
        {
            file.Prepare();
            foreach ((int i, (string key, byte[] value)) in values.Index())
            {
                file.Put(key, Outcome, value);
                if (i == 0) file.Scalar("PRAGMA wal_checkpoint(TRUNCATE)");
            }

            killed = ReadOpen(store);
            log = ReadOpen($"{store}-wal");
        }

        return new Images(File.ReadAllBytes(store), killed, log);

        static byte[] ReadOpen(string path)
        {
            using var reader = new BinaryReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
            return reader.ReadBytes((int)reader.BaseStream.Length);
        }
    }

    private void Restore(Images images, Damage damage)
    {
        byte[] file = [.. damage.Target == Target.Closed ? images.Closed : images.Killed];
        byte[] log = damage.Target == Target.Closed ? [] : [.. images.Log];
        (damage.Target == Target.Log ? log : file)[damage.At] ^= (byte)damage.Mask;
        Restore(file, log);
    }

    private void Restore(byte[] file, byte[] log)
    {
        File.WriteAllBytes(store, file);
        File.Delete($"{store}-wal");
        if (log.Length > 0) File.WriteAllBytes($"{store}-wal", log);
    }

    private enum Target
    {
        Closed,
        Killed,
        Log,
    }

    /// <summary>The file as a finished run leaves it, and the file and its log as a kill -9 leaves them.</summary>
    private sealed record Images(byte[] Closed, byte[] Killed, byte[] Log);

    private sealed record Damage(Target Target, int At, int Mask);
}
