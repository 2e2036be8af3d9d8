using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace ChubMackerel.Tests.Client;

public sealed class RunTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task Results_are_the_same_bytes_for_one_and_two_workers_and_at_every_vector_width()
    {
        byte[] expected = await sandbox.ResultsAsync("one", "--workers", "1");

        Assert.Equal(expected, await sandbox.ResultsAsync("two", "--workers", "2"));

        // AVX-512 off, AVX-512 preferred where there is any, 128-bit vectors, and no vectors at all.
        foreach (string setting in "EnableAVX512=0 PreferredVectorBitWidth=512 EnableAVX2=0 EnableHWIntrinsic=0".Split(' '))
        {
            var environment = new Dictionary<string, string> { [$"DOTNET_{setting.Split('=')[0]}"] = setting.Split('=')[1] };
            Assert.Equal(0, (await Child.RunAsync(Child.ChubPath, ["run", sandbox.Study, "--out", sandbox[setting]], environment)).Status);
            Assert.Equal(expected, File.ReadAllBytes(sandbox[$"{setting}/results.json"]));
        }
    }

    [Fact]
    public async Task After_Ctrl_C_and_kill_9_the_same_command_goes_on_and_gives_the_same_bytes()
    {
        Repository.NeedLinux();
        const int fits = 240;
        sandbox.WithGrid(fits);
        string[] command = ["run", sandbox.Study, "--out", sandbox["out"], "--workers", "1"];

        // A process started in the background inherits an ignored SIGINT.
        using (var first = new Child("env", ["--default-signal=INT", Child.ChubPath, .. command]))
        {
            await UntilStoredAsync(first, 300_000);
            await first.SignalAsync("INT");
            Assert.Equal(1, (await first.FinishAsync()).Status);
            Assert.Contains("interrupted", first.Error);
        }

        using (Child second = Child.StartChub(command))
        {
            await UntilStoredAsync(second, 300_000);
            second.Kill();
        }

        Assert.False(File.Exists(sandbox["out/results.json"]));
        Assert.Equal(await sandbox.ResultsAsync("whole"), await sandbox.ResultsAsync("out"));
        Assert.InRange(sandbox.Units("out").Reused, 5, fits - 1);
    }

    [Fact]
    public async Task A_second_run_is_refused_in_the_same_folder_but_not_in_another_and_neither_listens()
    {
        Repository.NeedLinux();
        using var other = new Sandbox();
        using Child first = Child.StartChub("run", sandbox.WithGrid(3000).Study, "--out", sandbox["out"], "--workers", "1");
        await first.UntilErrorAsync(text => text.Contains("scenarios done"), "it starts");

        Finished same = await Child.ChubAsync("run", other.Study, "--out", sandbox["out"]);
        await other.ResultsAsync("out");

        Assert.Equal(2, same.Status);
        Assert.Contains("another chub is running in this folder", same.Error);
        Assert.Empty(first.ListeningSockets());
        Assert.False(first.HasExited);
    }

    [Fact]
    public async Task An_edited_study_reruns_only_what_changed_and_its_folder_stands_alone()
    {
        await sandbox.ResultsAsync("out");
        Assert.Equal((4, 0), sandbox.Units("out"));

        sandbox.Replace("[scenario.B2]", "[scenario.\"=B2 ☃\"]")
            .Replace("[scenario.S34]", "[scenario.S34]\nmodel.recruitment = \"ricker\"");
        byte[] edited = await sandbox.ResultsAsync("out");
        Assert.Equal((1, 3), sandbox.Units("out"));
        Assert.StartsWith("'=B2 ☃,true,", File.ReadAllLines(sandbox["out/tables/fits.csv"])[2]);
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(sandbox.Study))),
            (string)sandbox.Json("out/run.json")["inputs"][0]["sha256"]);

        foreach (string table in Directory.GetFiles(sandbox[""], "*.csv")) File.Delete(table);
        Assert.Equal(2, (await Child.ChubAsync("run", sandbox["out/inputs/study.toml"], "--out", sandbox["out"])).Status);
        Assert.Equal(0, (await Child.ChubAsync("run", sandbox["out/inputs/study.toml"], "--out", sandbox["again"])).Status);
        Assert.Equal(edited, File.ReadAllBytes(sandbox["again/results.json"]));
    }

    [Fact]
    public async Task A_fit_that_fails_exits_3_and_the_rest_are_still_written()
    {
        // With a break on both sides of a year without catch, nothing determines the oldest ages' F in the last year but one.
        for (int line = 2; line <= 8; line++) sandbox.SetCell("catch.csv", line, 53, "");
        sandbox.WithScenarios("[scenario.good]\n[scenario.bad]\nmodel.f_break_years = [2020, 2021, 2022]\nindex.purse-seine.use = false");

        Finished run = await sandbox.RunAsync("out", "--json");
        JsonNode scenarios = sandbox.Json("out/results.json")["scenarios"];

        Assert.Equal(3, run.Status);
        Assert.Equal((true, false), ((bool)scenarios["good"]["converged"], (bool)scenarios["bad"]["converged"]));
        Assert.Equal(1, (int)JsonNode.Parse(run.Output)["not_converged"]);
        Assert.Contains("1 of 2 scenarios did not converge", run.Error);
    }

    /// <summary>Waits until the running study has added so many bytes of outcomes to its store.</summary>
    private async Task UntilStoredAsync(Child run, long bytes)
    {
        long Size() => Directory.GetFiles(sandbox["out/.chub"], "outcomes.*").Sum(file => new FileInfo(file).Length);
        await run.UntilErrorAsync(text => text.Contains("scenarios done"), "it starts");
        long before = Size();
        await run.UntilErrorAsync(_ => Size() > before + bytes, "it stores outcomes");
    }
}
