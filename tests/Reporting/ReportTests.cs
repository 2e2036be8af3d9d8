using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using CsCheck;
using ScenarioResults = ChubMackerel.Results.ScenarioResults;

namespace ChubMackerel.Tests.Reporting;

public sealed class ReportTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void AIC_is_compared_only_among_fits_to_the_same_observations()
    {
        string folder = sandbox.Small("""
            [scenario.a]
            [scenario.other-m]
            data.natural_mortality = 0.5
            [scenario.fewer-indices]
            index.egg.use = false
            [scenario.fewer-years]
            data.years = "2001-2022"
            [scenario.vpa]
            model = { kind = "vpa", lambda = 0.5 }
            """).Write();
        double[] aic = [.. sandbox.Json("out/results.json")["scenarios"].AsObject().Take(2).Select(fit => (double)fit.Value["aic"])];

        Table table = Folders.Report(folder, "a").Get<Table>("comparison--scenarios");

        double best = Math.Min(aic[0], aic[1]);
        Assert.Equal(["1", "1", "2", "3", "–"], table.Column("AIC group").Select(cell => cell.Text));
        Assert.Equal([aic[0] - best, aic[1] - best, double.NaN, double.NaN, double.NaN], table.Column("ΔAIC").Select(cell => cell.Number));
    }

    [Fact]
    public void Scenarios_whose_data_are_in_other_units_are_shown_in_the_same_ones()
    {
        string folder = sandbox.Small("[scenario.g]\n[scenario.kg]\ndata.units.weight = \"kg\"").Write();
        double tonnes = (double)sandbox.Json("out/results.json")["scenarios"]["g"]["series"]["ssb"]["estimate"][22];

        Entry[] ssb = Folders.Report(folder).Get<Table>("comparison--scenarios").Column("SSB (thousand t)");

        Expect.Close([tonnes / 1000, tonnes], ssb.Select(cell => cell.Number.Value), 1e-12);
    }

    [Fact]
    public void A_failed_fit_and_an_undefined_standard_error_are_explained()
    {
        string folder = sandbox.Small("[scenario.none]\n[scenario.stalled]\n[scenario.no-se]").Write(finish: scenario =>
        {
            Fit fit = Planning.Finish(scenario).Fit;
            fit = fit with { Series = [.. fit.Series.Select(series => series with { Se = [.. series.Se.Select(_ => double.NaN)] })] };
            return scenario.Name switch
            {
                "none" => new(scenario, null, "It ran out of fish."),
                "stalled" => new(scenario, fit with { Convergence = fit.Convergence with { Converged = false } }, null),
                _ => new(scenario, fit, null),
            };
        });

        Document report = Folders.Report(folder);

        Assert.Empty(report.Faults);
        Assert.Contains("no stock status. There is no fit. It ran out of fish.", report.Get<Prose>("summary--status").Paragraphs[0]);
        Assert.Equal(["none:", "stalled:"], report.Get<Bullets>("summary--warnings").Items.Take(2).Select(bullet => bullet.Subject));
        Assert.NotNull(report.Get<Figure>("1-none--data"));
        Assert.Contains("did not converge", report.Get<Figure>("2-stalled--series").Caption);
        Assert.Contains("no interval could be estimated", report.Get<Prose>("3-no-se--verdict").Paragraphs[0]);
        Assert.Contains("standard errors are undefined", report.Get<Figure>("3-no-se--series").Caption);
        Assert.All(report.Get<Table>("3-no-se--series-table").Column("SSB SE"), cell => Assert.Equal("–", cell.Text));
    }

    [Fact]
    public void A_stock_of_any_shape_is_drawn_without_a_fault_and_with_the_residuals_of_its_fit() => Expect.ForAll(Gen.Int, 5, seed =>
    {
        Scenario scenario = RandomStocks.Make(seed, years: 20, mostAges: 5, vulnerable: false).AsScenario();
        scenario = scenario with { Diagnostics = new() { Residuals = true } };
        ScenarioResult result = Planning.Finish(scenario);
        using (FileStream file = File.Create(sandbox["results.json"]))
        {
            var json = new ResultsJson(file, "random");
            json.Add(result);
            json.Finish();
        }

        using var results = new ResultsFile(sandbox[""]);
        var selection = new Selection();
        selection.Add(scenario.Name, result.Converged, rank: null, place: 0);

        StudyView study = ReportFiles.View(results, selection, results.Scenarios().Last().End);

        Assert.Empty(Outline.Of(study).Faults);
        Residuals residuals = result.Residuals();
        var observed = study.Lead.Data.Index.Values.Select(index => index.Values).Concat(study.Lead.Data.Catch);
        var predicted = study.Lead.Predicted.Index.Values.Select(index => index.Values).Concat(study.Lead.Predicted.Catch);
        Expect.Close(
            Finite([.. residuals.Indices, .. residuals.Catch.Rows()]),
            Finite(observed.Zip(predicted, (data, fit) => data.Zip(fit, (a, b) => Math.Log(a / b)))),
            0,
            absolute: 1e-8);

        static IEnumerable<double> Finite(IEnumerable<IEnumerable<double>> rows) => rows.SelectMany(row => row).Where(double.IsFinite);
    });

    [Fact]
    public void A_fault_costs_one_exhibit_and_says_so()
    {
        string folder = sandbox.Small("").Write();
        JsonNode results = sandbox.Json("out/results.json");
        results["scenarios"]["base"]["correlation"]["matrix"] = new JsonArray();
        File.WriteAllText(sandbox["out/results.json"], results.ToJsonString());

        Document report = Folders.Report(folder);

        Assert.StartsWith("correlations of scenario base could not be made", Assert.Single(report.Faults));
        Assert.NotNull(report.Get<Figure>("1-base--catch-fit"));
    }

    [Fact]
    public void However_many_scenarios_pass_a_bounded_number_are_read_and_a_late_one_can_lead()
    {
        using var run = new StoredRun(sandbox.Small("").Write());
        ScenarioResults results = run.ResultsOf("base");
        var selection = new Selection();
        var read = new HashSet<long>();
        for (int i = 0; i < 200_000; i++)
        {
            selection.Add($"s{i}", converged: i != 5000, i switch { 150_000 => 0, 7 => 1, _ => null }, place: i);
        }

        StudyView study = selection.View(run.Study, Read);

        Assert.Equal(["s150000", "s7"], study.Details.Select(detail => detail.Name));
        Assert.Equal((1001, 1001), (read.Count, study.Briefs.Length));
        Assert.Contains(
            Outline.Of(study).Get<Bullets>("summary--warnings").Items,
            bullet => $"{bullet.Subject} {bullet.Text}".StartsWith(
                "198,999 more scenarios: 1 of them did not converge", StringComparison.Ordinal));

        ScenarioResults Read(string name, long place)
        {
            read.Add(place);
            return results;
        }
    }

    [Theory]
    [InlineData(12, "", "m0 m1 m2 m3 m4 m5 m6 m7 m8 m9 m10 m11")]
    [InlineData(13, "", "m0")]
    [InlineData(13, "[report]\nscenarios = [\"m12\", \"m3\"]", "m12 m3")]
    public void All_scenarios_are_listed_and_those_that_the_study_names_are_in_detail(int count, string report, string expected)
    {
        sandbox.Small(string.Concat(Enumerable.Range(0, count).Select(i => $"[grid.m.m{i}]\n")) + report);

        StudyView study = Folders.View(sandbox.Write(finish: scenario => new(scenario, null, "Not fitted.")));

        Assert.Equal((expected, count), (string.Join(' ', study.Details.Select(scenario => scenario.Name)), study.Briefs.Length));
    }

    [Theory]
    [InlineData("scenarios = [\"S82\"]", "Did you mean \"S")]
    [InlineData("scenarios = [\"B2\", \"B2\"]", "twice")]
    [InlineData("scenarios = []", "1 to 50")]
    [InlineData("scenarios = \"B2\"", "a list")]
    [InlineData("scenario = [\"B2\"]", "Did you mean \"scenarios\"")]
    public void A_wrong_list_of_scenarios_is_refused_at_its_line(string line, string expected)
    {
        sandbox.Edit("study.toml", text => $"{text}\n[report]\n{line}");

        InputException error = Assert.Throws<InputException>(sandbox.Read);

        Assert.Contains(expected, error.Message);
        Assert.Equal(File.ReadAllLines(sandbox.Study).Length, error.Place.Line);
    }

    [Theory]
    [InlineData("results.json", "\"format\": 1", "\"format\": 2", "its format is 2")]
    [InlineData("results.json", "\"series\": {", "\"series\": [", "not valid JSON")]
    [InlineData("results.json", "\"scenarios\"", "\"others\"", "no scenarios")]
    [InlineData("results.json", "\"restarts\": ", "\"restarts\": [], \"was\": ", "base.convergence.restarts has a value of the wrong kind")]
    [InlineData("run.json", "\"files\"", "files", "not valid JSON")]
    public void A_damaged_folder_is_an_error_that_names_the_cause(string file, string old, string replacement, string cause)
    {
        string folder = sandbox.Small("").Write();
        sandbox.Edit($"out/{file}", text => text.Replace(old, replacement, StringComparison.Ordinal));

        Assert.Contains(cause, Assert.Throws<InputException>(() => Folders.View(folder)).Problem);
    }

    [Fact]
    public void Results_that_are_cut_short_anywhere_are_refused_and_any_layout_of_them_is_read()
    {
        string folder = sandbox.Small("").Write(), path = sandbox["out/results.json"], text = File.ReadAllText(path);
        string[] status = Folders.Report(folder).Get<Prose>("summary--status").Paragraphs;

        foreach (int length in Enumerable.Range(0, 20).SelectMany(i => new[] { 5 * i, text.Length * i / 20, text.Length - 1 - i }))
        {
            File.WriteAllText(path, text[..length]);
            Assert.Equal(path, Assert.Throws<InputException>(() => Folders.View(folder)).Place.File);
        }

        var reversed =
            new JsonObject(JsonNode.Parse(text).AsObject().Reverse().Select(m => KeyValuePair.Create(m.Key, m.Value.DeepClone())));
        File.WriteAllText(path, $"\uFEFF\r\n{reversed.ToJsonString()}\r\n");
        Assert.Equal(status, Folders.Report(folder).Get<Prose>("summary--status").Paragraphs);
    }

    [Fact]
    public void Inputs_that_were_edited_after_the_run_draw_a_warning_but_other_line_ends_do_not()
    {
        string folder = sandbox.Small("").Write();
        sandbox.Edit("out/inputs/data/weight.csv", text => text.ReplaceLineEndings("\r\n"))
            .SetCell("out/inputs/data/catch.csv", 2, 50, "7");

        Assert.StartsWith("inputs/data/catch.csv has changed", Assert.Single(Folders.View(folder).Warnings));
        sandbox.Edit("out/inputs/study.toml", text => text.Replace("0.80", "0.9", StringComparison.Ordinal));
        Assert.StartsWith("inputs/study.toml has changed", Folders.View(folder).Warnings[0]);
    }

    [Fact]
    public async Task A_rebuilt_report_replaces_only_its_own_files_and_the_next_run_removes_it()
    {
        string folder = sandbox.Small("[scenario.a]\n[scenario.b]").Write();
        Assert.Equal(0, (await Child.ChubAsync("report", folder)).Status);
        File.WriteAllText(sandbox["out/report/1-a/mine.svg"], "mine");

        Finished again = await Child.ChubAsync("report", folder, "--detail", "b", "--json");

        Assert.Equal("b", (string)Assert.Single(JsonNode.Parse(again.Output)["detail"].AsArray()));
        Assert.Equal(
            Folders.ReportFiles(folder).Keys.Except(["report/1-a/mine.svg"]),
            sandbox.Json("out/run.json")["files"].AsArray().Select(file => (string)file)
                .Where(file => file.StartsWith("report", StringComparison.Ordinal)).Order(StringComparer.Ordinal));
        Assert.False(Directory.Exists(sandbox["out/report/2-b"]));
        Assert.Contains("no scenario c", Assert.Throws<InputException>(() => Folders.View(folder, "c")).Problem);
        Assert.Equal(2, (await Child.ChubAsync("report", sandbox["nowhere"])).Status);
        Assert.False(Directory.Exists(sandbox["nowhere"]));

        sandbox.Write();
        Assert.Equal([sandbox["out/report/1-a/mine.svg"]], Directory.GetFiles(sandbox["out/report"], "*", SearchOption.AllDirectories));
    }

    [Fact]
    public async Task A_report_that_cannot_be_written_loses_no_results()
    {
        string folder = sandbox.Small("").Write();
        File.Delete(sandbox["out/results.json"]);
        File.WriteAllText(sandbox["out/report"], "a file where the figures' folder should be");

        Finished run = await sandbox.RunAsync("out");

        Assert.Equal(1, run.Status);
        Assert.Contains("The results are written, but not their report", run.Error);
        Assert.True(Folders.View(folder).Lead.Converged);
    }
}
