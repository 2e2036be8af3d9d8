using System.Text.RegularExpressions;
using ChubMackerel.Client.Watching;

namespace ChubMackerel.Tests.Client;

/// <summary>chub run --watch, as a real process whose files are saved under it.</summary>
public sealed class WatchTests : IDisposable
{
    private const string Endless = "diagnostics.jitter = 10000\n";

    private readonly Sandbox sandbox = new Sandbox().WithGrid(fits: 2);
    private Child chub;

    public void Dispose()
    {
        chub?.Dispose();
        sandbox.Dispose();
    }

    [Fact]
    public async Task Each_save_gives_the_results_of_a_fresh_run_and_an_error_leaves_the_last()
    {
        await StartAsync();
        (byte[] first, string report) = (Results(), File.ReadAllText(sandbox["out/report.html"]));

        await SaveAsync(() => sandbox.Replace("0.400000", "0.45"));
        Assert.Equal((1, 1), sandbox.Units("out"));
        Assert.NotEqual(report, File.ReadAllText(sandbox["out/report.html"]));
        (byte[] second, report) = (Results(), File.ReadAllText(sandbox["out/report.html"]));

        string table = File.ReadAllText(sandbox["catch.csv"]);
        Assert.Contains("catch.csv, line 3", await SaveAsync(() => sandbox.SetCell("catch.csv", 3, 4, "many")));
        Assert.Contains("there is no file", await SaveAsync(() => File.Move(sandbox["catch.csv"], sandbox["moved.csv"])));
        Assert.Equal(second, Results());
        Assert.Equal(report, File.ReadAllText(sandbox["out/report.html"]));

        await SaveAsync(() => File.WriteAllText(sandbox["catch.csv"], table));
        await SaveAsync(() => sandbox.Replace("0.45", "0.400000"));
        Assert.Equal((0, 2), sandbox.Units("out"));
        Assert.Equal(first, Results());

        // As an editor saves: to another name, and then over the file.
        sandbox.SetCell("moved.csv", 3, 4, "123");
        await SaveAsync(() => File.Move(sandbox["moved.csv"], sandbox["catch.csv"], overwrite: true));
        Assert.Equal((2, 0), sandbox.Units("out"));
        Assert.Equal(await sandbox.ResultsAsync("fresh"), Results());
        Assert.Equal(0, await StopAsync());
    }

    [Fact]
    public async Task A_save_overtakes_a_long_run_and_a_bad_study_is_waited_on()
    {
        sandbox.Replace("[scenario.grid]\n", "[scenario.grid]\nmodle = 1\n");
        Assert.Contains("modle", await StartAsync());

        sandbox.Replace("modle = 1\n", Endless);
        await chub.UntilErrorAsync(error => error.Contains("0 of 2 scenarios done"), "the long run begins");
        Assert.Contains("during the run", await SaveAsync(() => sandbox.Replace(Endless, "")));

        Assert.All(sandbox.Json("out/results.json")["scenarios"].AsObject(), scenario => Assert.Null(scenario.Value["jitter"]));
        await SaveAsync(() => sandbox.Replace("[scenario.grid]", "[scenario.grid"));
        Assert.Equal(2, await StopAsync());
    }

    [Fact]
    public async Task A_folder_is_watched_for_new_names_and_a_link_for_its_target()
    {
        File.CreateSymbolicLink(sandbox["link.csv"], sandbox["catch.csv"]);
        foreach ((string watched, string saved) in new[] { ("", "new.dat"), ("link.csv", "catch.csv") })
        {
            var files = new WatchedFiles();
            files.Add(sandbox[watched]);
            File.AppendAllText(sandbox[saved], "1");
            Task seen = files.AwaitSaveAsync(TestContext.Current.CancellationToken);
            await Child.UntilAsync(() => Task.FromResult(seen.IsCompleted), $"{saved} is noticed");
            Assert.True(seen.IsCompletedSuccessfully);
        }
    }

    [Theory]
    [InlineData("study.toml", "--redis=127.0.0.1:1", "--watch does not work with --redis"), InlineData("none.toml", "--json", "no file")]
    public async Task A_cluster_or_a_missing_study_is_refused(string study, string option, string message)
    {
        Finished run = await Child.ChubAsync("run", sandbox[study], "--watch", option, "--out", sandbox["out"]);

        Assert.Equal(2, run.Status);
        Assert.Contains(message, run.Error);
        Assert.False(Directory.Exists(sandbox["out"]));
    }

    private byte[] Results() => File.ReadAllBytes(sandbox["out/results.json"]);

    private Task<string> StartAsync() => SaveAsync(() => chub = Child.StartChub("run", sandbox.Study, "--watch", "--out", sandbox["out"]));

    /// <summary>Returns what chub said before it waited again.</summary>
    private async Task<string> SaveAsync(Action save)
    {
        int said = chub?.Error.Length ?? 0;
        int waits = Regex.Count(chub?.Error ?? "", WatchedRun.Waiting);
        save();
        await chub.UntilErrorAsync(error => Regex.Count(error, WatchedRun.Waiting) > waits, "it waits again");
        return chub.Error[said..];
    }

    private async Task<int> StopAsync()
    {
        await chub.SignalAsync("TERM");
        return (await chub.FinishAsync()).Status;
    }
}
