using ChubMackerel.Assessment.Growth;

namespace ChubMackerel.Tests.Client;

/// <summary>Other locales, and disks that fail. Every sandbox's path has a space and a letter that is not ASCII.</summary>
public sealed class SurroundingsTests : IDisposable
{
    private readonly Sandbox sandbox = new Sandbox().WithScenarios("");

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task A_German_or_Japanese_locale_changes_no_byte_of_the_results()
    {
        await sandbox.ResultsAsync("out");
        foreach ((string locale, string folder) in new[] { ("de_DE.ISO-8859-1", "Fänge 2024"), ("ja_JP.SJIS", "資源 評価 #1;a=b") })
        {
            var variables = new Dictionary<string, string> { ["LANG"] = locale, ["LC_ALL"] = locale };
            Finished run = await Child.RunAsync(Child.ChubPath, ["run", sandbox.Study, "--out", sandbox[folder]], variables);

            Assert.True(run.Status == 0, run.Error);
            Assert.All(
                ["results.json", "tables/series.csv", "report.html"],
                file => Assert.Equal(File.ReadAllBytes(sandbox[$"out/{file}"]), File.ReadAllBytes(sandbox[$"{folder}/{file}"])));
        }
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task A_read_only_folder_is_refused_with_a_cure_but_its_study_runs_elsewhere()
    {
        Finished run = await OnOwnDiskAsync("""
            cp *.csv study.toml disk; mkdir -p disk/study-results/.chub; touch disk/study-results/.chub/lock
            mount -o remount,ro,bind disk
            "$0" run disk/study.toml || echo "status $?"
            "$0" init disk/new || echo "status $?"
            "$0" run disk/study.toml --out out >/dev/null
            """);

        Assert.Equal("status 2\nstatus 2\n", run.Output);
        Assert.Contains("Choose a folder that you can write to with --out.", run.Error);
        Assert.True((bool)sandbox.Json("out/results.json")["scenarios"]["base"]["converged"]);
    }

    /// <summary>With little room the store of outcomes fails, and with more the results do.</summary>
    [Theory, InlineData(8), InlineData(360), Trait(Speed.Name, Speed.Slow)]
    public async Task A_full_disk_is_an_error_that_loses_neither_the_last_results_nor_the_stored_fits(int freeKilobytes)
    {
        Finished run = await OnOwnDiskAsync($$"""
            "$0" run study.toml --out disk/out >/dev/null; cp disk/out/results.json first.json
            printf '[scenario.old]\n[scenario.same]\n[scenario.again]\n[scenario.new]\nmodel.recruitment = "ricker"\n' >>study.toml
            head -c {{freeKilobytes}}K /dev/zero >disk/room; cat /dev/zero >disk/filler 2>/dev/null || rm disk/room
            "$0" run study.toml --out disk/out || echo "status $?"
            cmp first.json disk/out/results.json
            rm disk/filler; "$0" run study.toml --out disk/out >/dev/null; cp -R disk/out out
            """);

        Assert.Equal("status 1\n", run.Output);
        Assert.Matches("error: .*\n?.*free space", run.Error);
        Assert.Equal(4, sandbox.Json("out/results.json")["scenarios"].AsObject().Count);
        Assert.InRange(sandbox.Units("out").Reused, 1, 2);
    }

    /// <summary>The system will not move a file that has another mounted on it, just as Windows will not one that Excel has open.</summary>
    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task A_table_that_is_held_open_or_in_a_read_only_folder_is_named_and_leaves_the_last_run_whole()
    {
        Finished run = await OnOwnDiskAsync("""
            "$0" run study.toml --out out >/dev/null; cp -R out first
            printf '[scenario.new]\nmodel.recruitment = "ricker"\n' >>study.toml
            for held in out/tables/series.csv out/report.html out/tables; do
              mount --bind -o ro $held $held
              "$0" run study.toml --out out || echo "status $?"
              umount $held; diff -r -x .chub first out
            done
            "$0" run study.toml --out out >/dev/null
            """);

        Assert.Equal("status 1\nstatus 1\nstatus 1\n", run.Output);
        Assert.All(["tables/series.csv", "report.html", "tables/fits.csv"], file => Assert.Contains($"out/{file} cannot be", run.Error));
        Assert.Equal((0, 1), sandbox.Units("out"));
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task Leftovers_that_cannot_be_removed_fail_no_run()
    {
        await OnOwnDiskAsync("""
            mkdir -p out/.chub/staging; touch out/.chub/staging/0
            mount --bind -o ro out/.chub/staging out/.chub/staging
            "$0" run study.toml --out out; "$0" report out
            """);

        Assert.True(File.Exists(sandbox["out/report.html"]));
    }

    /// <summary>Runs a script in the sandbox, with chub as $0, and a disk of 8 MB that only the script sees.</summary>
    private async Task<Finished> OnOwnDiskAsync(string script)
    {
        Repository.NeedLinux();
        string unshare = Repository.Program("unshare");
        string[] shell = [.. Environment.IsPrivilegedProcess ? [] : new[] { "--map-root-user" }, "--mount", "sh", "-ec"];
        const string mount = "cd \"$1\"; mkdir -p disk; mount -t tmpfs -o size=8m none disk\n";
        Finished trial = await Child.RunAsync(unshare, [.. shell, mount, "", sandbox[""]]);
        if (trial.Status != 0) Repository.Skip("it may not mount a small disk");

        Finished run = await Child.RunAsync(unshare, [.. shell, mount + script, Child.ChubPath, sandbox[""]]);
        Assert.True(run.Status == 0, run.Output + run.Error);
        return run;
    }
}
