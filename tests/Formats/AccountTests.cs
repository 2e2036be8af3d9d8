using System.Text;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.ExampleStock;
using ChubMackerel.Formats.Growth;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;
using CsCheck;

namespace ChubMackerel.Tests.Formats;

/// <summary>Every value of an input is used, or is named as unused.</summary>
public sealed class AccountTests : IDisposable
{
    private static readonly string[] Tables = ["catch.csv", "weight.csv", "maturity.csv", "indices.csv", "purse-seine-share.csv"];
    private static readonly string[] Forms = ["crlf", "years down", "long form", "decimal commas, semicolons", "titles", "xlsx"];

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void An_unused_row_column_or_year_changes_no_result_and_draws_a_notice_or_an_error()
    {
        sandbox.WithScenarios("[scenario.one]");
        Scenario clean = sandbox.Read().Single();
        int noticed = 0;
        Expect.ForAll(Gen.Int, 200, seed =>
        {
            var random = new Random(seed);
            string name = Tables[random.Next(Tables.Length)], text = File.ReadAllText(sandbox[name]);
            string longer = string.Join('\n', WithMore(TableForms.Cells(text), random).Select(row => string.Join(',', row)));
            File.WriteAllBytes(sandbox[name], TableForms.Save(longer, Forms[random.Next(Forms.Length)]));
            try
            {
                Scenario scenario = sandbox.Read().Single();
                Assert.Equal(clean.Work(), scenario.Work());
                Assert.Contains(scenario.Notices.Except(clean.Notices),
                    notice => notice.Contains(name) && notice.StartsWith("Not used in", StringComparison.Ordinal));
                noticed++;
            }
            catch (InputException error)
            {
                Assert.Contains(name, error.Message);
            }

            File.WriteAllText(sandbox[name], text);
        });

        Assert.InRange(noticed, 50, 190);
    }

    [Fact]
    public void The_example_uses_all_its_values_in_one_scenario_or_another() =>
        Assert.DoesNotContain(sandbox.Read().SelectMany(scenario => scenario.Notices), notice => notice.Contains("ot used"));

    [Fact]
    public void The_account_reaches_the_results_and_the_report()
    {
        const string notice = "Not used in indices.csv: row \"purse-seine\"; the values of 2023.";
        string folder = sandbox.WithScenarios("[scenario.one]\nindex.purse-seine.use = false").Write();

        Assert.Contains(notice.Replace("\"", "\"\""), File.ReadAllText(Path.Join(folder, "tables", "warnings.csv")));
        Assert.Contains(Folders.Report(folder).Get<Bullets>("annex--warnings").Items, bullet => bullet.Text == notice);
    }

    [Fact]
    public void Tables_that_leave_out_the_same_years_share_a_notice() =>
        sandbox.WithScenarios("[scenario.one]\ndata.years = \"1980-2023\"").Read()[0]
            .HasNotice("Not used in catch.csv, weight.csv and maturity.csv: the values of 1970-1979.");

    [Fact]
    public void Blanks_within_an_index_and_cells_that_no_index_needs_are_named()
    {
        Scenario scenario = sandbox.SetCell("indices.csv", 7, 17, "").SetCell("indices.csv", 7, 22, "").Read()[0];

        scenario.HasNotice("Index purse-seine is blank in 2017, 2022");
        scenario.HasNotice("Not used in purse-seine-share.csv: the values of 2017, 2022.");
    }

    [Fact]
    public void A_sheet_that_is_not_read_is_named()
    {
        string[][] catches = TableForms.Cells(File.ReadAllText(sandbox["catch.csv"]));
        File.WriteAllBytes(sandbox["stock.xlsx"], TableForms.Workbook(("catch", catches), ("revised", catches), ("empty", [])));

        sandbox.Replace("\"catch.csv\"", "\"stock.xlsx#Catch\"").Read()[0].HasNotice("Not used in stock.xlsx: sheet \"revised\".");
    }

    [Fact]
    public void A_sample_names_its_other_columns_and_its_notes()
    {
        string[] lines = ExampleSample.Text().TrimEnd().Split('\n');
        string text = string.Join('\n', lines.Select((line, i) => line + (i == 0 ? ",sex" : ",F"))) + "\n注：2019年は暫定値";

        SampleFile sample = SampleReader.Read(new TextFile("fish.csv", Encoding.UTF8.GetBytes(text)), null, "");

        Assert.Equal(lines.Length - 1, sample.Growth.All.Count);
        Assert.Contains("Not used in fish.csv: column \"sex\".", sample.WarningsOnFish);
        Assert.Contains(sample.WarningsOnFish, warning => warning.Contains("2019年は暫定値"));
    }

    [Theory, InlineData("catch.csv", 4, "the catch at age 2 in 1985"), InlineData("indices.csv", 5, "index egg in 2017")]
    public void An_observation_of_any_smallness_is_read_with_a_notice(string file, int line, string cell)
    {
        Scenario scenario = sandbox.SetCell(file, line, 17, "1e-300").Read()[0];

        Assert.Contains(1e-300, scenario.Stock.Catch.Values.Concat(scenario.Stock.Indices[3].Values));
        Assert.Null(ScenarioCheck.Problem(scenario));
        scenario.HasNotice(cell);
    }

    [Fact]
    public void A_table_that_another_program_has_open_for_writing_is_read()
    {
        using var spreadsheet = new FileStream(sandbox["catch.csv"], FileMode.Open, FileAccess.ReadWrite, FileShare.Read);

        Assert.Equal(4, sandbox.Read().Length);
    }

    /// <summary>A table with one more row or column, at any place: an index, an age, a total, or a year that is not modelled.</summary>
    private static string[][] WithMore(string[][] rows, Random random)
    {
        int first = int.Parse(rows[0][1], provider: null), last = int.Parse(rows[0][^1], provider: null);
        switch (random.Next(5))
        {
            case 0:
                int at = random.Next(1, rows.Length + 1);
                string[] row = [random.GetItems(["7", "total", "EGG", "spare index"], 1)[0], .. rows[0].Skip(1).Select(_ => Value())];
                return [.. rows[..at], row, .. rows[at..]];
            case 1: return WithColumn(random.Next(1, rows[0].Length + 1), random.GetItems(["total", "", $"{last}"], 1)[0]);
            case 2 when first == 1970: return WithColumn(1, "1969");
            default: return WithColumn(rows[0].Length, $"{last + 1}");
        }

        string Value() => $"{0.1 + 0.8 * random.NextDouble():F2}";

        string[][] WithColumn(int at, string heading) =>
            [.. rows.Select((row, i) => (string[])[.. row[..at], i == 0 ? heading : Value(), .. row[at..]])];
    }
}
