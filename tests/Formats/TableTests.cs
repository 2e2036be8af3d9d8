using System.IO.Compression;
using System.Text;
using ChubMackerel.Assessment.Growth;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.ExampleStock;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Tables;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Formats;

public sealed class TableTests : IDisposable
{
    private static readonly string[] Names = ["catch", "weight", "maturity", "indices"];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("decimal commas, semicolons", "semicolons, decimal comma,"), InlineData("decimal commas", "commas, decimal comma,")]
    [InlineData("1,234.5", "decimal point, thousands"), InlineData("1.234,5, semicolons", "decimal comma, thousands")]
    [InlineData("1 234,5, tabs", "tabs, decimal comma, thousands"), InlineData("1'234.5, cr", "thousands")]
    [InlineData("1\u00A0234,5, titles, semicolons, crlf, Windows-1252", "Windows-1252")]
    [InlineData("tabs, UTF-16", "UTF-16"), InlineData("UTF-16 without a mark", "UTF-16"), InlineData("full width", "UTF-8")]
    [InlineData("1970年, 6歳以上, Shift-JIS", "Shift-JIS"), InlineData("0歳, Japanese title, crlf, Shift-JIS", "Shift-JIS")]
    [InlineData("NA, FY1970, 6+, age0", "across"), InlineData("-, FY 1970, Age 0", "across"), InlineData("#N/A, 1970.0", "across")]
    [InlineData("titles, margin", "lines 5 to 12"), InlineData("row numbers", "across"), InlineData("X1970, no corner", "across")]
    [InlineData("years down", "years down"), InlineData("X6., years down, row numbers", "years down")]
    [InlineData("decimal commas, age0, years down, titles, semicolons", "decimal comma, years down")]
    [InlineData("long form", "long form"), InlineData("1.234,5, 6+, long form, row numbers, tabs", "long form")]
    [InlineData("xlsx", "xlsx"), InlineData("years down, titles, margin, xlsx", "years down"), InlineData("long form, xlsx", "long form")]
    public void Tables_as_people_save_them_give_the_same_scenarios_and_say_how_they_were_read(string forms, string said)
    {
        byte[] clean = Encode(sandbox.Read());
        foreach (string path in Names.Select(name => sandbox[$"{name}.csv"]))
        {
            File.WriteAllBytes(path, TableForms.Save(File.ReadAllText(path), forms));
        }

        Assert.Equal(clean, Encode(sandbox.Read()));
        Assert.Contains(said, StudyFile.Read(sandbox.Study).Files.Tables.First().Form);
    }

    [Fact]
    public async Task A_study_names_the_sheets_of_one_workbook_and_its_copy_stands_alone()
    {
        byte[] clean = Encode(sandbox.Read());
        File.WriteAllBytes(
            sandbox["stock.xlsx"],
            TableForms.Workbook(
                [.. Names.Select(name => ($"\"{name}\" 表", TableForms.Cells(File.ReadAllText(sandbox[$"{name}.csv"]))))]));
        foreach (string name in Names) sandbox.Replace($"\"{name}.csv\"", $"'stock.xlsx#\"{name}\" 表'");
        Directory.CreateDirectory(sandbox["copy/data"]);
        foreach (InputCopy copy in StudyFile.Read(sandbox.Study).Files.Copies())
        {
            File.WriteAllBytes(sandbox[$"copy/{copy.Name}"], copy.Bytes);
        }

        Assert.Equal(clean, Encode(sandbox.Read()));
        Assert.Equal(clean, Encode(StudyFile.Read(sandbox["copy/study.toml"]).Scenarios()));
        Assert.Equal(2, Directory.GetFiles(sandbox["copy/data"]).Length);
        Assert.Contains(
            "read as xlsx, decimal point, years across, lines 1 to 8", (await Child.ChubAsync("check", sandbox.Study, "--quick")).Output);
        Assert.Contains("no sheet \"\"cach\" 表\"", Assert.Throws<InputException>(sandbox.Replace("#\"catch", "#\"cach").Read).Problem);
        Assert.Contains("4 sheets with data", Assert.Throws<InputException>(sandbox.Replace("#\"cach\" 表", "").Read).Problem);
    }

    [Theory]
    [InlineData("age;1970;1971\n0;1.234;0,5", 1234), InlineData("age;1970;1971\n0;1.234;0.5", 1.234)]
    [InlineData("age;1970;1971\n0;1,234;0,5", 1.234), InlineData("age;1970;1971\n0;1,234;0.5", 1234)]
    [InlineData("age;1970;1971\n0;1.234;1.234.567", 1234), InlineData("age,1970,1971\n0,\"1,234\",\"1,234,567\"", 1234)]
    [InlineData("year;egg\n1970;133,5\n1971;114,1", 133.5), InlineData("year;egg\n1970;0,8702\n1971;0,7422", 0.8702)]
    [InlineData("decimal=comma\nage;1970;1971\n0;1.234;56", 1234), InlineData("decimal=point\nage;1970;1971\n0;1.234;56", 1.234)]
    [InlineData("decimal=comma\nage;1970;1971\n0;1,234;56", 1.234), InlineData("decimal=point\nage;1970;1971\n0;1,234;56", 1234)]
    public void Another_number_or_a_statement_settles_what_a_mark_means(string text, double value)
    {
        YearTable table = Read(text);

        Assert.Equal((value, 0), (table.At(0, 1970), table.Doubts.Length));
    }

    [Fact]
    public void A_point_that_may_separate_thousands_draws_a_notice_in_every_scenario_that_uses_it()
    {
        File.WriteAllText(sandbox["eggs.csv"], "index;2018;2019;2020\negg;834;1.234;977");

        Scenario[] scenarios = sandbox.WithScenarios(
            "[scenario.a]\nindex.egg.file = \"eggs.csv\"\n[scenario.b]\n[scenario.c]\nindex.egg.file = \"eggs.csv\"").Read();

        Assert.Equal(
            [1, 0, 1],
            scenarios.Select(scenario => scenario.Notices.Count(text => text.Contains("In eggs.csv, \"1.234\" on line 2 is ambiguous"))));
    }

    [Theory]
    [InlineData("age;1970;1971\n0;56;1,234", 2, 3, "\"1,234\" is ambiguous")]
    [InlineData("age;1970;1971\n0;2345,5;1.234", 2, 3, "\"2345,5\" on line 2 has no thousands separator")]
    [InlineData("age;1970;1971\n0;0,5;0,6\n1;0.7;1", 3, 2, "\"0.7\" has a decimal point, but \"0,5\" on line 2")]
    [InlineData("age,1970,1971\n0,0,5,0,6", 2, 5, "the row is long"), InlineData("age;1970;1971\n0;1;12,34,5", 2, 3, "not a number")]
    [InlineData("age,1970,197l\n0,1,2\n1,3,4", 1, 3, "\"197l\" where a year belongs")]
    [InlineData("age,1970/71,1971/72\n0,1,2\n1,3,4", 1, 2, "where a year belongs")]
    [InlineData("year,0,1\n1970,1,2\n1972,1,2", 3, 1, "1972 follows 1970"), InlineData("1970,1.5,2\n1971,1,2", 1, 1, "no header")]
    [InlineData(",,\n,year,0,1\n,1970,1,x", 3, 4, "holds \"x\""), InlineData("year,age,n\n1970,0,1\n1970,0,2", 3, 0, "also on line 2")]
    [InlineData("year,age,catch,weight\n1970,0,1,2", 1, 0, "\"catch\" and \"weight\" could each hold the values")]
    public void An_ambiguous_or_faulty_table_is_refused_at_its_cell(string text, int line, int column, string problem)
    {
        InputException error = Assert.Throws<InputException>(() => Read(text));

        Assert.Contains(problem, error.Problem);
        Assert.Equal(new Place("t", line, column), error.Place);
    }

    [Fact]
    public void A_value_keeps_its_place_whichever_way_the_table_lies_and_a_missing_row_is_noticed()
    {
        YearTable down = Read("year,0,1\n1970,1,2\n1971,3,4"), rows = Read("age,n,year\n1,2,1970\n0,3,1971\n1,4,1971");

        Assert.Equal((3, new Place("t", 3, 2)), (down.At(0, 1971), down.PlaceOf(0, 1971)));
        Assert.Equal((3, new Place("t", 3, 2)), (rows.At(0, 1971), rows.PlaceOf(0, 1971)));
        Assert.Contains("lacks 1 row", Assert.Single(rows.Doubts));
    }

    [Fact]
    public void A_workbooks_numbers_are_never_in_doubt_and_its_errors_are_never_blanks()
    {
        YearTable table = Read(TableForms.Workbook(("s", [["age", "1970", "1971"], ["0", "1.234", "0,5"]])));
        byte[] failed = TableForms.Workbook(("s", [["age", "1970", "1971"], ["0", "1", "#DIV/0!"]]));

        Assert.Equal([1.234, 0.5], table.Rows[0].Values);
        Assert.Equal(new Place("t#s", 2, 3), Assert.Throws<InputException>(() => Read(failed)).Place);
    }

    [Theory, InlineData("decimal commas, semicolons, Windows-1252"), InlineData("Japanese title, Shift-JIS"), InlineData("margin, xlsx")]
    public void A_sample_of_fish_may_be_saved_in_the_same_ways(string forms)
    {
        Assert.Equal(Fish(Encoding.UTF8.GetBytes(ExampleSample.Text())), Fish(TableForms.Save(ExampleSample.Text(), forms)));

        static Fish[] Fish(byte[] bytes) => SampleReader.Read(new TextFile("t", bytes), null, "").Growth.All.Fish;
    }

    [Fact]
    public void A_table_beyond_the_limits_is_refused()
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            using Stream entry = zip.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            var megabyte = new byte[1 << 20];
            for (int i = 0; i <= Workbook.LargestUnpackedSize >> 20; i++) entry.Write(megabyte);
        }

        string manyLabels = "year,index,value\n9999,a,1\n" + string.Concat(Enumerable.Range(0, 300).Select(i => $"1,a{i},1\n"));
        using (FileStream large = File.Create(sandbox["catch.csv"])) large.SetLength(33 << 20);

        Assert.Contains("unpacks to more than 256 MB", Assert.Throws<InputException>(() => Read(packed.ToArray())).Problem);
        Assert.Contains("20,000,000 cells", Assert.Throws<InputException>(() => Read(new string(',', Sheet.MostCells + 1))).Problem);
        Assert.Contains("2,000,000 values", Assert.Throws<InputException>(() => Read(manyLabels)).Problem);
        Assert.Contains("larger than 32 MB", Assert.Throws<InputException>(sandbox.Read).Problem);
        Assert.Throws<InputException>(() => Read("age,1970\n0,\"" + new string('1', 20 << 20)));
    }

    [Theory]
    [InlineData("weight.csv", 1e-3, 0, "g", "declared in g, so a fish weighs 0.08")]
    [InlineData("weight.csv", 1, 0, "kg", "If they are in g")]
    [InlineData("weight.csv", 1e-3, 30, "g", "weight at every age changes more than 300-fold in 2000")]
    [InlineData("catch.csv", 1e6, 30, "g", "catch at every age changes more than 300-fold in 2000")]
    public void A_likely_slip_of_unit_draws_a_notice(string file, double factor, int fromColumn, string unit, string notice)
    {
        string[][] rows = TableForms.Cells(File.ReadAllText(sandbox[file]));
        File.WriteAllLines(sandbox[file], rows.Select((row, i) =>
            string.Join(',', row.Select((cell, j) => i > 0 && j > fromColumn ? $"{double.Parse(cell, provider: null) * factor}" : cell))));

        Assert.Contains(sandbox.WithScenarios($"[scenario.a]\ndata.units.weight = \"{unit}\"").Read()[0].Notices, n => n.Contains(notice));
    }

    [Fact]
    public void An_index_with_one_point_draws_a_notice()
    {
        File.WriteAllText(sandbox["eggs.csv"], "year,egg\n2020,12.5");

        Scenario scenario = sandbox.WithScenarios("[scenario.a]\nindex.egg.file = \"eggs.csv\"").Read()[0];

        Assert.Single(scenario.Notices, notice => notice.Contains("Index egg has only 1 value"));
    }

    /// <summary>A notice may name its file, so only their number is kept.</summary>
    private static byte[] Encode(IEnumerable<Scenario> scenarios) =>
        Codec.Encode(scenarios.Select(scenario => scenario with { Notices = [$"{scenario.Notices.Length}"] }).ToArray());

    private static YearTable Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    private static YearTable Read(byte[] bytes) => TableReader.Read(new TextFile("t", bytes));
}
