using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Silo.Embedded;
using Microsoft.Data.Sqlite;

namespace ChubMackerel.Tests.Client;

/// <summary>tests/Stored/run-1 is a study of format 1 and its whole output folder, less the report. It is never made again.</summary>
public sealed class StoredRunTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly string study, folder, store;

    public StoredRunTests()
    {
        folder = Path.Join(sandbox.CopyStored("run-1"), "study-results");
        (study, store) = (Path.Join(folder, "..", "study.toml"), Path.Join(folder, ".chub", "outcomes.sqlite"));
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_stored_run_is_reported_and_compared_and_its_study_runs_again_in_its_folder()
    {
        string kept = sandbox.CopyStored("run-1/study-results", "kept");

        Finished report = await Child.ChubAsync("report", kept), run = await Child.ChubAsync("run", study);
        Finished compare = await Child.ChubAsync("compare", kept, folder);

        Assert.True((report.Status, run.Status, compare.Status) == (0, 0, 0), report.Error + run.Error + compare.Error);
        Assert.DoesNotContain("warning", report.Error);
        Assert.Contains("<svg", File.ReadAllText(Path.Join(kept, "report.html")));
        Assert.Equal(Nll("kept"), Nll("run-1/study-results"), tolerance: 1e-6);

        double Nll(string name) => (double)sandbox.Json($"{name}/results.json")["scenarios"]["base"]["nll"];
    }

    [Fact]
    public void Its_stored_outcomes_still_decode()
    {
        using (var storage = new SqliteStorage(store)) Assert.False(storage.WasRebuilt);

        Outcome[] outcomes = [.. Query("SELECT bytes FROM state").Select(bytes => Codec.Decode<Outcome>((byte[])bytes))];

        double nll = (double)sandbox.Json("run-1/study-results/results.json")["scenarios"]["base"]["nll"];
        Assert.Contains(outcomes.OfType<FitOutcome>(), outcome => Math.Abs(outcome.Fit.Nll - nll) < 1e-9);
    }

    [Theory]
    [InlineData("study.toml", "run", 2), InlineData("study-results/run.json", "run", 2), InlineData("study-results/run.json", "report", 2)]
    [InlineData("study-results/run.json", "compare", 2), InlineData("study-results/results.json", "report", 2), InlineData(null, "run", 1)]
    public async Task A_newer_format_is_refused_and_left_as_it_was(string file, string command, int status)
    {
        if (file is null) Query("PRAGMA user_version = 2");
        else sandbox.Edit($"run-1/{file}", text => text.Replace("\"format\": 1", "\"format\": 2").Replace("format = 1", "format = 2"));
        string[] files = Directory.GetFiles(folder, "*", SearchOption.AllDirectories);
        byte[][] before = [.. files.Select(File.ReadAllBytes)];

        Finished run =
            await Child.ChubAsync(command == "compare" ? [command, folder, folder] : [command, command == "run" ? study : folder]);

        Assert.Equal(status, run.Status);
        Assert.Contains("newer", run.Error);
        Assert.Equal(before, files.Select(File.ReadAllBytes));
    }

    private object[] Query(string sql)
    {
        using var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = store, Pooling = false }.ToString());
        connection.Open();
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        using SqliteDataReader rows = command.ExecuteReader();
        return [.. rows.Cast<System.Data.IDataRecord>().Select(row => row[0])];
    }
}
