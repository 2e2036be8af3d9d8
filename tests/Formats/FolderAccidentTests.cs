using ChubMackerel.Assessment.Growth;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Tests.Reporting;

namespace ChubMackerel.Tests.Formats;

/// <summary>What befalls an output folder. A folder in a file's place stands in for a file that cannot be replaced.</summary>
public sealed class FolderAccidentTests : IDisposable
{
    private const string Projection = "[projection]\nlast_year = 2025\nreplicates = 16\npolicy.same-f = { f = 1 }\n";

    private static readonly string[] Litter =
        [".DS_Store", "._results.json", "Thumbs.db", "Desktop.ini", "~$fits.xlsx", ".~lock.fits.csv#", "$RECYCLE.BIN/x", "__MACOSX/y"];

    private readonly Sandbox sandbox = new Sandbox().Small("[scenario.a]");

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Whichever_file_cannot_be_replaced_it_is_named_and_the_last_run_stays_whole()
    {
        string[] names = ["results.json", "tables/fits.csv", "tables/probabilities.csv", "inputs/study.toml", "run.json"];
        foreach (string blocked in names)
        {
            string[] old = [.. names.Except([blocked]), "tables/kobe.csv", "report.html", "report/a/b.svg"];
            string folder = sandbox[$"out-{Path.GetFileName(blocked)}"];
            Commit(folder, old, "old");
            Directory.CreateDirectory(Path.Join(folder, blocked));
            SortedDictionary<string, string> before = Contents(folder);

            string error = Assert.Throws<IOException>(() => Commit(folder, [.. names, "tables/pooled.csv"], "new")).Message;

            Assert.StartsWith($"{Path.Join(folder, blocked)} cannot be written", error);
            Assert.EndsWith("The folder is as it was.", error);
            Assert.Equal(before, Contents(folder));
            Directory.Delete(Path.Join(folder, blocked));
            Commit(folder, names, "new");
            Assert.Equal(names.Order(), Contents(folder).Keys);
            Assert.All(Contents(folder).Values, text => Assert.Contains("new", text));
        }
    }

    [Fact]
    public async Task A_folder_whose_change_was_cut_short_is_refused_until_the_next_run_mends_it()
    {
        string whole = sandbox.Write("whole"), folder = sandbox.Write();

        // As after a kill between two moves: run.json is aside, and a table of the unfinished run is in.
        File.WriteAllBytes(Path.Join(folder, IncompleteMark.OfRun.Name), IncompleteMark.OfRun.Listing(["run.json", "tables/extra.csv"]));
        File.Delete(sandbox["out/run.json"]);
        File.WriteAllText(sandbox["out/tables/extra.csv"], "");
        File.WriteAllText(sandbox["out/notes.txt"], "mine");

        Assert.All([await Child.ChubAsync("report", folder), await Child.ChubAsync("compare", whole, folder)], run =>
        {
            Assert.Equal(2, run.Status);
            Assert.Contains("CHUB-INCOMPLETE.txt: the folder is incomplete", run.Error);
        });

        // A mending that fails leaves the mark.
        Directory.CreateDirectory(sandbox["out/run.json"]);
        Assert.Contains("marked with CHUB-INCOMPLETE.txt", Assert.Throws<IOException>(() => sandbox.Write()).Message);
        Assert.Throws<InputException>(() => new StoredRun(folder));
        Directory.Delete(sandbox["out/run.json"]);

        sandbox.Write();
        File.Delete(sandbox["out/notes.txt"]);
        Assert.Equal(Contents(whole), Contents(folder));
    }

    [Fact]
    public async Task A_file_of_another_run_is_refused_by_name_but_other_line_ends_and_a_missing_table_are_not()
    {
        string old = sandbox.Edit("study.toml", text => text + Projection).Write("old");
        string folder = sandbox.Replace("[scenario.a]", "[scenario.a]\ndata.natural_mortality = 0.3").Write();
        sandbox.Edit("out/results.json", text => text.ReplaceLineEndings("\r\n"));
        File.Delete(sandbox["out/tables/series.csv"]);
        OutputFolder.CheckWhole(folder);

        File.Copy(sandbox["old/tables/probabilities.csv"], sandbox["out/tables/probabilities.csv"], overwrite: true);
        Finished report = await Child.ChubAsync("report", folder);
        File.Copy(sandbox["out/results.json"], sandbox["old/results.json"], overwrite: true);

        Assert.Equal(2, report.Status);
        Assert.Contains("probabilities.csv: this is not the file that run.json records", report.Error);
        Assert.Equal(sandbox["old/results.json"], Assert.Throws<InputException>(() => OutputFolder.CheckWhole(old)).Place.File);
    }

    [Fact]
    public void A_folder_that_an_early_chub_left_half_replaced_draws_a_warning()
    {
        string folder = sandbox.CopyStored("run-1/study-results", "out");
        sandbox.Edit("out/run.json", text => text.Replace("\"files\": [", "\"files\": [\"report.html\", ", StringComparison.Ordinal));
        Assert.Empty(Folders.View(folder).Warnings);

        File.SetLastWriteTimeUtc(sandbox["out/results.json"], DateTime.UtcNow.AddMinutes(1));

        Assert.Contains("may hold files of two runs", Assert.Single(Folders.View(folder).Warnings));
    }

    [Fact]
    public void A_folder_that_lost_its_run_json_keeps_no_table_of_the_last_run_but_keeps_the_users()
    {
        Commit(sandbox["out"], ["results.json", "tables/probabilities.csv", "tables/mine.csv", "report.html"], "old");
        Scatter(sandbox["out/tables"]);

        Commit(sandbox["out"], ["results.json"], "new");

        Assert.Equal(["results.json", "tables/mine.csv"], Clutter.OtherFilesIn(sandbox["out"]).Order());
    }

    [Fact]
    public async Task What_file_managers_and_spreadsheets_leave_behind_blocks_nothing_and_is_left_alone()
    {
        string[] folders = [sandbox["out"], sandbox["certs"]];
        foreach (string folder in folders) Scatter(folder);

        sandbox.Write();
        Finished certs = await Child.ChubAsync("certs", sandbox["certs"]);

        Assert.True(certs.Status == 0, certs.Error);
        Assert.True(Folders.View(sandbox["out"]).Lead.Converged);
        Assert.All(folders, folder => Assert.All(Litter, name => Assert.True(File.Exists(Path.Join(folder, name)))));
    }

    [Fact]
    public void What_a_killed_run_staged_is_cleared_away_and_is_never_in_the_way()
    {
        Directory.CreateDirectory(sandbox["out/.chub/staging/0"]);
        File.WriteAllText(sandbox["out/.chub/staging/0/.DS_Store"], "");

        Commit(sandbox["out"], ["results.json"], "new");

        Assert.Equal([sandbox["out/.chub/lock"]], Directory.GetFileSystemEntries(sandbox["out/.chub"]));
    }

    [Fact]
    public void The_growth_folder_too_is_one_fit_or_marked_and_mended()
    {
        string folder = sandbox["growth"], figure = Path.Join(folder, GrowthFolder.FigureName);
        Scatter(folder);
        GrowthFolder.Write(folder, Sample(linf: 40), "first");
        File.Delete(figure);
        Directory.CreateDirectory(figure);
        SortedDictionary<string, string> before = Contents(folder);

        Assert.Contains(figure, Assert.Throws<InputException>(() => GrowthFolder.Write(folder, Sample(linf: 50), "second")).Problem);
        Assert.Equal(before, Contents(folder));

        Directory.Delete(figure);
        File.WriteAllBytes(Path.Join(folder, IncompleteMark.OfGrowth.Name), IncompleteMark.OfGrowth.Listing([]));
        Assert.Contains("incomplete", Assert.Throws<InputException>(() => GrowthJson.Read(folder, GrowthKind.Pooled, default)).Problem);
        File.Delete(Path.Join(folder, GrowthJson.FileName));
        GrowthFolder.Write(folder, Sample(linf: 50), "second");
        Assert.Equal([GrowthFolder.TableName, GrowthJson.FileName, GrowthFolder.FigureName], Contents(folder).Keys);
        Assert.Equal(50, (double)sandbox.Json("growth/growth.json")["pooled"]["parameters"]["linf"]["estimate"], tolerance: 0.1);
    }

    private static void Scatter(string folder)
    {
        foreach (string path in Litter.Select(name => Path.Join(folder, name)))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path));
            File.WriteAllText(path, "");
        }
    }

    private static SortedDictionary<string, string> Contents(string folder) =>
        new(Clutter.OtherFilesIn(folder).ToDictionary(name => name, name => File.ReadAllText(Path.Join(folder, name))));

    /// <summary>Every file has the text of a run.json that lists them all.</summary>
    private static void Commit(string path, string[] names, string run)
    {
        using OutputFolder folder = OutputFolder.Open(path, []);
        byte[] text = System.Text.Json.JsonSerializer.SerializeToUtf8Bytes(new { format = 1, program = "chub", files = names, run });
        foreach (string name in names) folder.Create(name).Write(text);
        folder.Commit();
    }

    /// <summary>Two fish of each age, 0.1 cm on either side of the curve.</summary>
    private SampleFile Sample(double linf)
    {
        IEnumerable<string> fish =
            Enumerable.Range(2, 20).Select(i => $"{i / 2},{linf * (1 - Math.Exp(-0.4 * (i / 2))) + (i % 2 == 0 ? 0.1 : -0.1):F3}");
        File.WriteAllLines(sandbox["sample.csv"], ["age,length_cm", .. fish]);
        return SampleReader.Read(TextFile.Read(sandbox["sample.csv"], default), null, "");
    }
}
