using System.IO.Compression;
using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.ExampleStock;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;
using ChubMackerel.Tests.Reporting;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

/// <summary>Whatever is done to a file, its reader gives a result or an input error.</summary>
public sealed class DamageTests : IDisposable
{
    private const string SmallTable = "age,1970,1971,1972\n0,1234.5,,3\n1,4,0.5,6\n2,7,8,9\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("titles, margin"), InlineData("1.234,5, years down, row numbers, semicolons"), InlineData("long form, tabs, UTF-16")]
    [InlineData("1970年, 0歳, Shift-JIS"), InlineData("no corner"), InlineData("long form, row numbers"), InlineData("xlsx")]
    public void A_table(string forms) =>
        Survives(TableForms.Save(SmallTable, forms), forms == "xlsx" ? 300 : 2000, bytes => TableReader.Read(new("t", bytes)).Ages());

    [Theory, InlineData("xl/worksheets/sheet1.xml"), InlineData("xl/workbook.xml"), InlineData("xl/sharedStrings.xml")]
    public void A_part_inside_a_workbook(string part)
    {
        byte[] book = TableForms.Save(SmallTable, "xlsx");
        using var text = new StreamReader(new ZipArchive(new MemoryStream(book)).GetEntry(part).Open());
        Survives(Encoding.UTF8.GetBytes(text.ReadToEnd()), 200, bytes =>
        {
            using var changed = new MemoryStream();
            changed.Write(book);
            using (var zip = new ZipArchive(changed, ZipArchiveMode.Update))
            {
                zip.GetEntry(part).Delete();
                using Stream entry = zip.CreateEntry(part).Open();
                entry.Write(bytes);
            }

            TableReader.Read(new TextFile("t", changed.ToArray())).Ages();
        });
    }

    [Fact]
    public void A_sample_of_fish() => Survives(
        Encoding.UTF8.GetBytes(string.Join('\n', ExampleSample.Text().Split('\n').Where((_, line) => line % 30 == 0))),
        1000,
        bytes => SampleReader.Read(new TextFile("t", bytes), null, "").Describe());

    [Fact]
    public void A_study_with_diagnostics_and_advice() => SurvivesAt(
        Repository.ExampleStudy, sandbox.Study, () => Assert.All(sandbox.Read(), scenario => Assert.Null(ScenarioCheck.Problem(scenario))));

    [Fact]
    public void A_stored_growth_curve() => SurvivesAt(
        Path.Join(Repository.Root, "tests/Stored/growth-1/growth.json"),
        sandbox["growth.json"],
        () => GrowthJson.Read(sandbox["growth.json"], GrowthKind.Pooled, default));

    [Theory, InlineData("results.json"), InlineData("run.json")]
    public void A_stored_run(string file)
    {
        string folder = sandbox.CopyStored("run-1/study-results");
        SurvivesAt(Path.Join(folder, file), Path.Join(folder, file), () =>
        {
            using var run = new StoredRun(folder);
            run.View([]);
            OutputFolder.Open(folder, []).Dispose();
        });
    }

    [Fact]
    public void The_results_of_a_new_run()
    {
        string path =
            Path.Join(sandbox.Small("[projection]\nlast_year = 2024\nreplicates = 2\npolicy.p = { f = 1 }").Write(), "results.json");
        SurvivesAt(path, path, () => Folders.View(sandbox["out"]));
    }

    [Theory, InlineData("[", "]"), InlineData("{a=", "}")]
    public void A_study_nested_without_end(string open, string close)
    {
        File.WriteAllText(
            sandbox.Study, $"a = {string.Concat(Enumerable.Repeat(open, 100_000))}1{string.Concat(Enumerable.Repeat(close, 100_000))}");

        Assert.Contains("not valid TOML", Assert.Throws<InputException>(sandbox.Read).Problem);
    }

    private static void SurvivesAt(string source, string path, Action read) => Survives(File.ReadAllBytes(source), 200, bytes =>
    {
        File.WriteAllBytes(path, bytes);
        read();
    });

    /// <summary>Up to three times, some bytes give way to others: any bytes, or those that mean something to a reader.</summary>
    private static void Survives(byte[] clean, int count, Action<byte[]> read)
    {
        read(clean);
        Gen<byte> letter = Gen.OneOf(Gen.Byte, Gen.Char["\"[]{}=,;.:\n\r\t -+#\\0159e"].Select(c => (byte)c));
        Expect.ForAll(Gen.Select(Gen.Int[0, clean.Length], Gen.Int[0, 8], letter.Array[0, 3]).Array[1, 3], count, cuts =>
        {
            byte[] damaged =
                cuts.Aggregate(clean, (bytes, cut) => [.. bytes.Take(cut.Item1), .. cut.Item3, .. bytes.Skip(cut.Item1 + cut.Item2)]);

            Exception error = Record.Exception(() => read(damaged));

            Assert.True(error is null or InputException, error?.ToString());
        });
    }
}
