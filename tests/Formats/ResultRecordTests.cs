using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Results;
using ChubMackerel.Tests.Reporting;

namespace ChubMackerel.Tests.Formats;

public sealed class ResultRecordTests : IDisposable
{
    private const string Study = """
        [projection]
        last_year = 2025
        replicates = 20
        policy.same-f = { f = 1 }
        [report]
        scenarios = ["vpa", "sam"]
        [scenario.sam]
        diagnostics.retrospective = 1
        [scenario.vpa]
        model = { kind = "vpa", lambda = 0.5 }
        """;

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_run_is_reported_and_compared_without_its_inputs()
    {
        string a = sandbox.Small(Study).Write("a");
        string b = sandbox.SetCell("catch.csv", 4, 52, "999").Replace("replicates = 20", "replicates = 30").Write("b");
        string[] report = Printed(a);

        foreach (string folder in new[] { a, b }) Directory.Delete(Path.Join(folder, "inputs"), recursive: true);

        Assert.Equal(report, Printed(a));
        using StoredRun before = new(a), after = new(b);
        var comparison = new RunComparison(before, after);
        Assert.Equal("data/catch.csv", Assert.Single(comparison.Sources()).Key);
        Assert.All(comparison.Scenarios(), scenario =>
        {
            Assert.Equal(new Difference("projection.replicates", "20", "30"), Assert.Single(scenario.Settings));
            Assert.True(Assert.Single(scenario.Data) is { Table: "catch", Changed: 1, Largest: { Age: 2, Year: 2020, B: 999 } });
        });
    }

    [Fact]
    public void An_earlier_folder_gives_the_same_report_and_compares_as_the_same()
    {
        string now = sandbox.Small(Study).Write("now");
        string earlier = sandbox.CopyFolder(now, "earlier");

        ResultChecks.DropBasis(earlier);

        Assert.Equal(Printed(now), Printed(earlier));
        using StoredRun before = new(earlier), after = new(now);
        Assert.Equal([true, true], new RunComparison(before, after).Scenarios().Select(scenario => scenario.IsSame));
        Expect.Close(Predicted(after), Predicted(before), 1e-9);

        static IEnumerable<double> Predicted(StoredRun run) => run.ResultsOf("sam").Basis.Predicted.Catch.SelectMany(row => row);
    }

    [Theory, InlineData("inputs/study.toml"), InlineData("inputs/data/catch.csv")]
    public void An_earlier_folder_whose_inputs_cannot_be_read_is_reported_without_its_data_and_says_why(string file)
    {
        string folder = sandbox.Small(Study).Write();
        Document whole = Folders.Report(folder, "sam", "vpa");
        ResultChecks.DropBasis(folder);
        File.Delete(Path.Join(folder, file));

        Document report = Folders.Report(folder);

        Assert.Empty(report.Faults);
        Assert.Matches($"left out.*{Path.GetFileName(file)}", report.Get<Bullets>("summary--warnings").Items[0].Text);
        Assert.Equal(whole.Get<Table>("summary--risk").Rows, report.Get<Table>("summary--risk").Rows);
        Assert.Equal(whole.Get<Prose>("summary--status").Paragraphs, report.Get<Prose>("summary--status").Paragraphs);
        Assert.DoesNotContain(report.Items, item => item.Name is "data" or "catch-fit");
        using var run = new StoredRun(folder);
        Assert.Contains("An earlier chub", Assert.Throws<InputException>(run.CheckHasData).Problem);
    }

    [Theory]
    [InlineData("results.json", "\"base\"", "\"other\"", "not the study that gave results.json")]
    [InlineData("inputs/study.toml", "2000-2022", "2001-2022", "other years or ages")]
    public void An_earlier_folder_with_another_study_is_refused(string file, string old, string replacement, string cause)
    {
        string folder = sandbox.Small("").Write();
        ResultChecks.DropBasis(folder);
        sandbox.Edit($"out/{file}", text => text.Replace(old, replacement, StringComparison.Ordinal));

        Assert.Contains(cause, Assert.Throws<InputException>(() => Folders.View(folder)).Problem);
    }

    [Fact]
    public void The_schema_refuses_a_field_that_is_missing_or_of_the_wrong_kind()
    {
        sandbox.Small("").Write();

        Assert.True(MeetsSchemaAfter(scenario => scenario["added_later"] = 1));
        Assert.False(MeetsSchemaAfter(scenario => scenario.Remove("nll")));
        Assert.False(MeetsSchemaAfter(scenario => scenario["series"]["ssb"]["se"][0] = "1"));

        bool MeetsSchemaAfter(Action<JsonObject> edit)
        {
            JsonNode results = sandbox.Json("out/results.json");
            edit(results["scenarios"]["base"].AsObject());
            return ResultChecks.MeetSchema(results);
        }
    }

    [Fact]
    public void The_docs_name_every_field()
    {
        string docs = string.Concat("results explain".Split(' ').Select(page => File.ReadAllText($"{Repository.Root}/docs/{page}.md")));
        IEnumerable<string> fields = typeof(StudyResults).Assembly.GetTypes().Where(type => type.GetMethod("<Clone>$") is not null)
            .SelectMany(Field.Of).Where(field => !field.IsInline).Select(field => field.Name).Distinct();

        Assert.Equal([], fields.Where(name => !Regex.IsMatch(docs, $@"\b{name}\b")));
    }

    [Fact]
    public void The_results_have_a_name_for_every_quantity_measure_and_curve_parameter()
    {
        Type[] quantities =
        [
            typeof(ChubMackerel.Assessment.Fits.SeriesKind),
            typeof(ChubMackerel.Assessment.Projections.Projected),
            typeof(ChubMackerel.Assessment.Advice.StatusQuantity),
        ];

        Assert.Equal([], quantities.SelectMany(Enum.GetNames).Except(Enum.GetNames<Quantity>()));
        Assert.Equal(Enum.GetNames<ChubMackerel.Assessment.Strategy.Measure>(), Enum.GetNames<LoopMeasure>());
        Assert.Equal(Enum.GetNames<ChubMackerel.Assessment.Stocks.IndexMeasure>(), Enum.GetNames<IndexMeasure>());
        Assert.Equal(["gamma"], CurveShape.All.SelectMany(shape => shape.FurtherParameters, (_, further) => further.Key).Distinct());
    }

    /// <summary>Each exhibit's name and caption, and the text of each table.</summary>
    private static string[] Printed(string folder) =>
    [
        .. Folders.Report(folder).Items.Select(item =>
            $"{item.Id} {item.Exhibit.Caption} "
                + $"{string.Concat((item.Exhibit as Table)?.Rows.SelectMany(row => row, (_, cell) => cell.Text) ?? [])}"),
    ];
}
