using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Sam;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Tests.Reporting;

namespace ChubMackerel.Tests.Formats;

/// <summary>The small things that a yearly update needs: each against the longer way of saying the same.</summary>
public sealed class AnnualUpdateTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_scenario_that_extends_others_is_the_one_with_all_their_settings_but_their_titles()
    {
        Scenario[] read = sandbox.Small("""
            [scenario.child]
            extends = "parent"
            model.f_correlation = "none"
            [scenario.parent]
            extends = "first"
            name = "Its own"
            data.natural_mortality = 0.5
            [scenario.first]
            index.egg.use = false
            model.f_correlation = "compound"
            [scenario.whole]
            index.egg.use = false
            data.natural_mortality = 0.5
            model.f_correlation = "none"
            """).Read();

        Assert.Equal(Codec.Encode(read[3] with { Name = "child" }), Codec.Encode(read[0]));
    }

    [Theory]
    [InlineData("[scenario.a]\n[scenario.b]\nextends = 'aa'", "Did you mean \"a\"")]
    [InlineData("[scenario.b]\nextends = 'b'", "a circle")]
    [InlineData("[scenario.a]\n[grid.x.y]\nextends = 'a'", "[grid.x] has no \"a\"")]
    [InlineData("[scenario.a]\nindex.egg.leave_out = [2010, 2001]", "no value in 2001")]
    [InlineData("[scenario.a]\nindex.egg.leave_out = '2000+'", "use = false")]
    public void A_wrong_name_or_year_is_refused_at_its_line(string lines, string expected)
    {
        InputException error = Assert.Throws<InputException>(sandbox.Small(lines).Read);

        Assert.Contains(expected, error.Message);
        Assert.Equal(File.ReadAllLines(sandbox.Study).Length, error.Place.Line);
    }

    [Fact]
    public void Years_that_are_left_out_of_an_index_are_as_blank_cells()
    {
        Scenario[] read = sandbox.Small("[scenario.all]\n[scenario.less]\nindex.egg.leave_out = [2010, '2021+', 1990]").Read();
        foreach (int year in new[] { 2010, 2021, 2022 }) sandbox.SetCell("indices.csv", 5, year - 2000, "");

        Scenario blank = sandbox.Replace("index.egg.leave_out", "#").Read()[0];

        Assert.Equal(Codec.Encode(blank.Stock), Codec.Encode(read[1].Stock));
        Assert.NotEqual(Codec.Encode(blank.Stock), Codec.Encode(read[0].Stock));
        Assert.Contains("Index egg is left out in 2010, 2021-2022.", read[1].Notices);
        Assert.Contains(read[1].Notices, notice => notice.Contains("1990, outside the model's"));
    }

    [Fact]
    public void A_year_is_left_out_at_every_age_of_a_Lowestoft_survey()
    {
        File.WriteAllText(
            sandbox.Study,
            $"data.ices = '{Path.GetDirectoryName(Repository.Shared("data/ices/nscod/cn.dat"))}'\nindex.IBTS_Q3_gam.leave_out = 2000");

        Scenario cod = StudyFile.Read(sandbox.Study).Scenarios().Single();

        Assert.Equal(
            cod.IndexNames.Select(name => name.StartsWith("IBTS_Q1", StringComparison.Ordinal)),
            cod.Stock.Indices.Select(index => index.IsObserved(2000 - cod.Stock.Years.First)));
    }

    [Fact]
    public void Rho_at_age_and_the_common_year_are_those_of_scenarios_that_end_earlier()
    {
        string folder = sandbox.Small("""
            [scenario.all]
            diagnostics = { retrospective = 2, refit_powers = true }
            [scenario.2021]
            data.years = "2000-2021"
            [scenario.2020]
            data.years = "2000-2020"
            """).Write();
        JsonNode runs = sandbox.Json("out/results.json")["scenarios"];

        Table scenarios = Folders.Report(folder).Get<Table>("comparison--scenarios");

        foreach (string table in new[] { "numbers", "f" })
        {
            Expect.Close(
                Enumerable.Range(0, 7).Select(age => (Ratio(table, age, 2021) + Ratio(table, age, 2020)) / 2 - 1),
                runs["all"]["retrospective"]["mohn_rho_at_age"][table].AsArray().Select(rho => (double)rho),
                0,
                absolute: 1e-4);
        }

        Expect.Close(
            runs.AsObject().Select(run => (double)run.Value["series"]["ssb"]["estimate"][20] / 1000),
            scenarios.Column("SSB in 2020 (thousand t)").Select(cell => cell.Number.Value),
            1e-10);

        double Ratio(string table, int age, int year) =>
            (double)runs[$"{year}"][table][age][year - 2000] / (double)runs["all"][table][age][year - 2000];
    }

    [Fact]
    public void The_starting_values_of_a_jitter_lead_back_to_the_points_where_its_searches_began()
    {
        sandbox.Small(
            "[scenario.sam]\ndiagnostics.jitter = 2\n[scenario.vpa]\ndiagnostics.jitter = 2\nmodel = { kind = 'vpa', lambda = 0.5 }")
                .Write();
        JsonNode runs = sandbox.Json("out/results.json")["scenarios"];
        Scenario sam = sandbox.Read()[0];
        using var fitter = new SamFitter(sam.Stock, (SamSettings)sam.Model, CancellationToken.None);

        ParameterValue[] second =
        [
            .. sam.Fitted.Model.Parameters(sam.Stock).Select(p => new ParameterValue(
                p, (double)(
                    runs["sam"]["jitter"]["starts"][sam.Fitted.NameOf(p)]?[1]
                        ?? runs["sam"]["parameters"][sam.Fitted.NameOf(p)]["estimate"]))),
        ];

        Expect.Close(
            fitter.Start.Scattered(Jitter.StartOf(sam.Seed, sam.Diagnostics, 1).Scatter), fitter.Start.At(second), 0, absolute: 1e-9);
        var random = new ChubMackerel.Numerics.Randomness.RandomStream(seed: 1, "jitter", replicate: 1);
        Expect.Close(
            Enumerable.Range(0, 6).Select(_ => 0.2 * Math.Exp(0.25 * random.NextNormal())).ToArray(),
            runs["vpa"]["jitter"]["starts"].AsObject().Select(start => (double)start.Value[1]),
            1e-10);
    }

    [Fact]
    public void Past_assessments_are_drawn_with_their_bias_and_other_units_draw_a_caution()
    {
        sandbox.Small("").Write();
        JsonNode ssb = sandbox.Json("out/results.json")["scenarios"]["base"]["series"]["ssb"]["estimate"];
        File.WriteAllText(sandbox["past.csv"], $"""
            Year,Assessment,SSB,recruitment
            2018,WG 2019,{1.5 * (double)ssb[18]},
            2017,WG 2019,{(double)ssb[17]},4
            2020,WG 2021,{0.9 * (double)ssb[20]},NA
            """);

        Document report = Folders.Report(sandbox.Edit("study.toml", text => $"{text}\n[report]\npast_assessments = 'past.csv'").Write());

        Assert.Equal(
            ["bias = 0.20", "bias = −1.00"], report.Get<Figure>("comparison--historical").Chart.Panels.Select(panel => panel.Note));
        Assert.Single(report.Get<Bullets>("summary--warnings").Items, caution => caution.Text.Contains("past assessments (WG 2019)"));
        Assert.Contains(",WG 2019,recruitment,2017,4\n", File.ReadAllText(sandbox["out/tables/past_assessments.csv"]));
    }

    [Theory]
    [InlineData("year,ssb\n2019,1", 1, "no row is a header")]
    [InlineData("assessment,year,fbar,mean F\na,2019,1,1", 1, "repeats an earlier")]
    [InlineData("assessment,year,ssb\na,2019,1\na,2019,2", 3, "on line 2 too")]
    [InlineData("assessment,year,ssb\na,2019,-1\na,2020,1", 2, "not a number from 0 up")]
    [InlineData("assessment,year,ssb\na,2019,1,5\na,2020,1", 2, "does not match the header")]
    [InlineData("assessment,year,ssb", 1, "0 assessments")]
    public void A_wrong_table_of_past_assessments_is_refused_at_its_line(string table, int line, string expected)
    {
        File.WriteAllText(sandbox["past.csv"], table);

        InputException error = Assert.Throws<InputException>(sandbox.Small("[report]\npast_assessments = 'past.csv'").Read);

        Assert.Contains(expected, error.Problem);
        Assert.Equal(line, error.Place.Line);
    }
}
