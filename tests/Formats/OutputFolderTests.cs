using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

public sealed class OutputFolderTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory, InlineData("notes.txt", "mine"), InlineData("results.json", "{}"), InlineData("run.json", "{\"program\": \"other\"}"),
        InlineData("run.json", "[")]
    public void A_folder_that_is_not_a_run_of_ours_is_left_as_it_is(string file, string text)
    {
        Directory.CreateDirectory(sandbox["out"]);
        File.WriteAllText(sandbox[$"out/{file}"], text);

        Assert.Contains("not a run of chub", Assert.Throws<InputException>(() => OutputFolder.Open(sandbox["out"], [])).Problem);
        Assert.Equal(text, File.ReadAllText(Assert.Single(Directory.GetFileSystemEntries(sandbox["out"]))));
    }

    [Fact]
    public void An_empty_name_is_not_taken_for_the_current_folder() => Assert.Throws<InputException>(() => OutputFolder.Open("", []));

    [Fact]
    public void A_folder_of_a_newer_format_is_refused()
    {
        Directory.CreateDirectory(sandbox["out"]);
        File.WriteAllText(sandbox["out/run.json"], """{"format": 99, "program": "chub"}""");

        Assert.Contains("newer chub", Assert.Throws<InputException>(() => OutputFolder.Open(sandbox["out"], [])).Problem);
    }

    [Fact]
    public void Files_appear_only_at_commit_and_only_the_last_runs_own_files_are_removed()
    {
        Write(commit: true, ("results.json", "first"), ("tables/old.csv", "old"), ("run.json", """{"format": 1, "program": "chub", "files": ["tables/old.csv", "../study.toml"]}"""));
        File.WriteAllText(sandbox["out/tables/mine.csv"], "mine");

        Write(commit: false, ("results.json", "half"));
        Assert.Equal("first", File.ReadAllText(sandbox["out/results.json"]));

        Write(commit: true, ("results.json", "second"));
        Assert.Equal("second", File.ReadAllText(sandbox["out/results.json"]));
        Assert.Equal([sandbox["out/tables/mine.csv"]], Directory.GetFiles(sandbox["out/tables"]));
        Assert.True(File.Exists(sandbox.Study));
    }

    [Theory, InlineData("../escape.txt"), InlineData("inputs/data/../../x"), InlineData("inputs/data/..")]
    public void No_file_is_written_outside_the_folders_own_layout(string name) =>
        Assert.Throws<InvalidDataException>(() => Write(commit: true, (name, "")));

    [Fact]
    public void Text_that_a_spreadsheet_would_run_stays_text_and_an_undefined_number_is_blank()
    {
        using var stream = new MemoryStream();
        var table = new CsvTable(stream, ["a", "b", "c", "d"]);
        table.Add("=1+1", "x,\"y\"", -1.5, double.NaN);

        Assert.Equal("a,b,c,d\n'=1+1,\"x,\"\"y\"\"\",-1.5,\n", System.Text.Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Fact]
    public void Numbers_are_written_to_twelve_significant_digits()
    {
        static string Text(double x)
        {
            var text = new byte[NumberText.Room];
            return System.Text.Encoding.UTF8.GetString(text, 0, NumberText.Write(x, text));
        }

        Assert.Equal(
            "0 0.01 -1970 1 10 0.00001 100000000000 0.333333333333 1.5e-07 1e+30".Split(' '),
            new[] { 0, 0.01, -1970, 0.9999999999999, 9.9999999999999, 1e-5, 99999999999.99, 1 / 3.0, 1.5e-7, 1e30 }.Select(Text));
        Expect.ForAll(Gen.Select(Gen.Double[-1, 1], Gen.Int[-9, 14], (x, power) => x * Math.Pow(10, power)), 50_000, x =>
            Expect.Close(x, System.Text.Json.JsonSerializer.Deserialize<double>(Text(x)), relative: 5.01e-12));
    }

    private void Write(bool commit, params (string Name, string Text)[] files)
    {
        using OutputFolder folder = OutputFolder.Open(sandbox["out"], []);
        foreach ((string name, string text) in files) folder.Create(name).Write(System.Text.Encoding.UTF8.GetBytes(text));
        if (commit) folder.Commit();
    }
}
