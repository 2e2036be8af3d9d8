using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Formats;

/// <summary>The reference material's inputs that were once misread. The expected values are those that it gives with each.</summary>
public sealed class InputFaultTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("chinese-ages", "catch.csv"), InlineData("chinese-long", "catch.csv"), InlineData("cp1251-caps-nbsp", "catch.csv")]
    [InlineData("note-nospace", "catch.csv"), InlineData("jp-dash2", "indices.csv"), InlineData("gbk-label", "indices.csv")]
    public void A_table_in_Japanese_Chinese_or_Russian_gives_what_the_clean_one_does(string folder, string file)
    {
        string copy = Copy(folder), study = Path.Join(copy, "study.toml");
        File.Copy(Repository.Shared($"data/chub-2023/{file}"), Path.Join(copy, file), overwrite: true);
        File.WriteAllText(study, File.ReadAllText(study).Replace("产卵量", "egg").Replace("\"egg\"", "\"4\""));
        Scenario scenario = Read(folder)["base"];

        Assert.Equal(StudyFile.Read(study).Scenarios().Single().Work(), scenario.Work());
        Assert.DoesNotContain(scenario.Notices, notice => notice.Contains("encoding"));
    }

    [Theory]
    [InlineData("cn-year-column", "cn.dat, line 6, column 1: the first column holds the years 1963-2014")]
    [InlineData("survey-year-column", "survey.dat, line 7, column 1: the first column holds the years 1983-2015")]
    [InlineData("ss3-changed-r0", "2930.2 recruits in 2023, but its virgin curve gives 5860.41. R0 or steepness changes over time")]
    public void What_would_be_misread_is_refused_with_its_cause(string folder, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(folder)).Message);

    [Theory]
    [InlineData("index-years-dropped", "16 values of the indices not used: eggs and young in 2021-2028")]
    [InlineData("long-label-case", "Not used in indices.csv: row \"Egg\""), InlineData("long-label-case", "misspelling of \"egg\"")]
    [InlineData("note-nospace", "line 9 (\"※2023年は暫定値\")")]
    public void What_is_not_used_is_named(string folder, string notice) => Read(folder)["base"].HasNotice(notice);

    [Fact]
    public void A_survey_value_with_a_no_break_space_is_read_whole() => Assert.Equal(
        [45_210, 38_950, 52_100], Read("survey-thousands-space")["base"].Stock.Indices[^1].Values.Where(double.IsFinite).Take(3));

    [Fact]
    public void A_plus_group_that_changes_age_draws_a_warning_whose_cure_gives_the_true_catch()
    {
        string study = Path.Join(Copy("plus-group-changes"), "study.toml");
        File.AppendAllText(study, "\n[scenario.folded]\ndata = { catch = \"catch-merged.csv\", max_age = 3 }");
        ScenarioResult[] results = [.. StudyFile.Read(study).Scenarios().Select(scenario => Planning.Finish(scenario))];

        results[0].Scenario.HasNotice("age 4 in 2010-2020");
        Assert.Contains("data.max_age = 3", results[0].WarningOf("plus-group"));
        Assert.All(results[1..], result => Assert.DoesNotContain(result.Warnings(), warning => warning.Kind == "plus-group"));
        Expect.Close(119.9, results[2].Fit[SeriesKind.Catch].Estimate[^1], relative: 0.05);
        Expect.Close(565.6, results[2].Fit[SeriesKind.Ssb].Estimate[^1], relative: 0.05);
    }

    [Fact]
    public void Zeros_in_the_first_year_are_named_with_the_year_to_start_in()
    {
        Dictionary<string, Scenario> scenarios = Read("sam-zeros-in-first-year");
        string warning = Planning.Finish(scenarios["zero"]).WarningOf("undetermined");

        Assert.Contains("zero or blank at age 3 in 1996; age 4 in 1996", warning);
        Assert.Contains("data.years = \"1997-2020\"", warning);
        Assert.DoesNotContain(Planning.Finish(scenarios["from-1997"]).Warnings(), each => each.Kind == "undetermined");
    }

    [Fact]
    public void A_VPA_warns_of_a_zero_below_its_plus_group()
    {
        Dictionary<string, Scenario> scenarios = Read("vpa-zero-catch-old-age");

        Assert.Contains("The catch is 0 at age 3 in 2015", Planning.Finish(scenarios["zero"]).WarningOf("zero-catch"));
        Assert.Empty(Planning.Finish(scenarios["control"]).Warnings());
    }

    [Fact]
    public void A_VPA_with_every_terminal_F_fixed_needs_no_index()
    {
        Scenario scenario = Read("vpa-without-index")["base"];
        ScenarioResult result = Planning.Finish(scenario);

        Assert.Equal((true, null), (result.Converged, ScenarioCheck.Problem(scenario)));
        Expect.Close([402.53, 614.41, 469.74, 190.02, 278.11], result.Fit.Numbers.InYear(24), relative: 0, absolute: 0.005);
        Expect.Close(479.42, result.Fit[SeriesKind.Ssb].Estimate[^1], relative: 0, absolute: 0.005);
    }

    [Fact]
    public void Mature_recruits_count_in_the_SSB_as_in_the_report()
    {
        ScenarioResult result = Planning.Finish(Read("ss3-mature-recruits")["base"]);
        Fan[] replay = result.Advice.Projection.Policies[0].Fans;

        Expect.Close([9924.14, 7474.66, 6846.51], replay[(int)Projected.Ssb].Mean, relative: 2e-5);
        Expect.Close([308_769, 308_162, 307_938], replay[(int)Projected.Recruitment].Mean, relative: 2e-5);
        Expect.Close(29_410.9 / 309_849, result.Advice.Reference.Points.Spr0, relative: 2e-5);
        Assert.Contains("benchmark biology, with an unfished SSB of 29,411", Assert.Single(result.Scenario.Notices));
    }

    [Fact]
    public void Fish_that_settle_in_a_month_before_spawning_do_so_the_next_year()
    {
        var model = (ChubMackerel.Assessment.Synthesis.SynthesisSettings)Read("ss3-late-settlement")["base"].Model;

        Assert.Equal([true, true], model.Run.Life.Settlements.Select(settlement => settlement.NextYear));
        Assert.Equal([true, true], model.Run.Benchmark.Settlements.Select(settlement => settlement.NextYear));
    }

    private static Dictionary<string, Scenario> Read(string folder) =>
        StudyFile.Read(Repository.Shared($"faults/inputs/{folder}/study.toml")).Scenarios().ToDictionary(scenario => scenario.Name);

    /// <summary>The bytes alone, as the reference material may be read-only.</summary>
    private string Copy(string folder)
    {
        Directory.CreateDirectory(sandbox[folder]);
        foreach (string file in Directory.GetFiles(Repository.Shared($"faults/inputs/{folder}")))
        {
            File.WriteAllBytes(sandbox[$"{folder}/{Path.GetFileName(file)}"], File.ReadAllBytes(file));
        }

        return sandbox[folder];
    }
}
