using System.Text.Json;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Diagnostics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Tests.Assessment;

/// <summary>
/// Studies of a stock of five ages, 2001-2020, that was fished at one F at age. So its true numbers are the answer of an untuned VPA.
/// </summary>
public sealed class VpaStudyTests : IDisposable
{
    private const int Ages = 5, Years = 20;
    private const string Data = $"{VpaStudy.Tables}data.natural_mortality = 0.3\n";
    private const string Tuned =
        $"{Data}model.kind = 'vpa'\ndata.indices = 'indices.csv'\nindex.eggs.measures = 'ssb'\nmodel.lambda = 0.1\n";
    private const string Untuned = $"{Data}model.kind = 'vpa'\nmodel.terminal_rule = 'mean-f'\n";
    private const string Finished = $"{Data}model.kind = 'finished-vpa'\ndata.numbers_at_age = 'naa.csv'\ndata.f_at_age = 'faa.csv'\n";
    private const string Advice = "projection = { replicates = 20, policy.half.f = 0.5, policy.quota.catch = 900 }\n";

    private static readonly AgeYearTable F = Table((a, _) => Math.Min(0.2 + 0.2 * a, 0.6)), N = Numbers();
    private static readonly AgeYearTable Catch = N.Zip(F, (n, f) => n * (1 - Math.Exp(-f)) * Math.Exp(-0.15));
    private static readonly AgeYearTable Weight = Table((a, _) => 1 + Math.Min(a, 3)), Maturity = Table((a, _) => Math.Min(1, a / 2.0));

    private readonly VpaStudy study = new VpaStudy(2001).With("catch", Catch).With("weight", Weight).With("maturity", Maturity)
        .With("naa", N).With("faa", F).With("catch-weight", Weight.Map(w => 1.5 * w))
        .With("indices", [[.. Enumerable.Range(0, Years).Select(y => (N[2, y] + N[3, y]) * Math.Exp(0.2 * Math.Sin(5 * y)))]], ["eggs"]);

    public void Dispose() => study.Dispose();

    [Fact]
    public void An_untuned_VPA_needs_no_index_finds_the_true_stock_and_says_what_it_lacks()
    {
        ScenarioResult result = study.Run(
            $"{Tuned}model.terminal_rule = 'mean-f'\n{Advice}"
            + "diagnostics = { retrospective = 3, backtest = 2, jitter = 5, bootstrap = 5 }");

        Expect.Close(N.Values, result.Fit.Numbers.Values, 1e-10);
        Expect.Close([0, 0, 0, 0], result.Retrospective.MohnRho, 0, 1e-10);
        Assert.All(result.Backtest.Peels, peel => Assert.Null(peel.Failure));
        Assert.Equal((null, null, null), (result.Jitter, result.Bootstrap, result.Advice.Full));
        Assert.All(
            ["no standard errors", "index.eggs", "model.lambda", "diagnostics.jitter", "diagnostics.bootstrap", "No risk table with full"],
            text => Assert.Contains(text, string.Join('\n', result.Scenario.Notices)));
        Assert.DoesNotContain(
            Checks.Of(result, kind => $"{kind}"), check => check.Name is "largest_gradient" or "hessian_positive_definite");
        ReportsAreWhole(result);
    }

    [Theory, InlineData("mean-f"), InlineData("selectivity-update")]
    public void A_peel_is_the_study_that_ends_earlier_with_its_reference_years_moved_back(string rule)
    {
        study.With("catch", Table((a, y) => Catch[a, y] * Math.Exp(0.15 * Math.Sin(3 * a + 2 * y))));
        string text = $"{Tuned}model.terminal_rule = '{rule}'\n";

        Peel peel = study.Run($"{text}model.reference_years = [2015, '2018-2019']\ndiagnostics.retrospective = 2").Retrospective.Peels[1];

        Fit earlier = study.Run($"{text}model.reference_years = [2013, 2016, 2017]\ndata.years = '2001-2018'").Fit;
        Expect.Close(earlier[SeriesKind.Ssb].Estimate, peel.Refit.Series[(int)SeriesKind.Ssb].Estimate, 1e-6);
    }

    [Fact]
    public void A_peel_whose_reference_years_leave_the_data_fails_by_name()
    {
        Peel[] peels = study.Run($"{Untuned}model.reference_years = '2002-2019'\ndiagnostics.retrospective = 2").Retrospective.Peels;

        Assert.True(peels[0].Refit.Converged);
        Assert.Contains("the reference years, 2000-2017, begin before the data", peels[1].Refit.Failure);
    }

    [Fact]
    public void An_untuned_VPA_without_a_root_has_no_numbers()
    {
        // With the plus group's catch a hundred times larger in the last year, F below it is far less than its own at any p.
        study.With("catch", Table((a, y) => Catch[a, y] * (a == Ages - 1 && y == Years - 1 ? 100 : 1)));

        ScenarioResult result = study.Run($"{Untuned}model.reference_years = 2019");

        Assert.Null(result.Fit);
        Assert.Contains("has no solution", result.Failure);
    }

    [Fact]
    public void An_updated_selectivity_that_does_not_settle_has_no_numbers()
    {
        // Age 1 is not caught in the reference year, so its selectivity is 0 and its cohort infinite.
        study.With("catch", Table((a, y) => a == 1 && y == Years - 2 ? 0 : Catch[a, y]));

        ScenarioResult result = study.Run($"{Tuned}model.terminal_rule = 'selectivity-update'\nmodel.reference_years = 2019");

        Assert.Null(result.Fit);
        Assert.Contains("did not settle", result.Failure);
    }

    [Fact]
    public void An_optimum_where_two_ages_tie_for_the_largest_F_has_a_warning_and_no_standard_errors()
    {
        study.With("indices", [[.. Enumerable.Range(0, Years).Select(y => N[2, y])]], ["eggs"]);

        ScenarioResult result = study.Run(
            $"{Tuned.Replace("0.1", "0").Replace("'ssb'", "'numbers'")}index.eggs.ages = 2\nmodel.terminal_rule = 'selectivity-update'\n"
            + "model.fixed.'index_sd[eggs]' = 0.2");

        Assert.True(result.Converged);
        Expect.Close(N.Values, result.Fit.Numbers.Values, 1e-3);
        Assert.Equal(double.NaN, result.Fit[SeriesKind.Ssb].Se[^1]);
        Assert.Contains(result.Warnings(), warning => warning.Problem.Contains("no standard errors", StringComparison.Ordinal));
    }

    [Fact]
    public void Catch_weights_change_the_catch_and_the_yield_and_nothing_else()
    {
        string text = $"{Untuned}reference_points = {{}}\n";

        (JsonNode plain, JsonNode heavy) = (study.Results(text), study.Results($"{text}data.catch_weight = 'catch-weight.csv'"));

        Expect.Close(Series(plain, "ssb"), Series(heavy, "ssb"), 0);
        Expect.Close(Series(plain, "catch").Select(x => 1.5 * x), Series(heavy, "catch"), 1e-10);
        Expect.Close(1.5 * plain["reference_points"]["msy"].Number(), heavy["reference_points"]["msy"].Number(), 1e-6);
    }

    /// <summary>The two oldest ages are alike, so pooling them in some years changes nothing but the ages of mean F.</summary>
    [Theory, InlineData(0, 10, Untuned), InlineData(10, 20, Untuned), InlineData(0, 10, Finished), InlineData(10, 20, Finished)]
    public void A_plus_group_that_changes_age_gives_the_advice_of_the_same_stock_without_the_change(int from, int to, string model)
    {
        JsonNode whole = study.Results($"{model}{Advice}");
        Pool(from, to);

        ScenarioResult result = study.Run($"{model}{Advice}");

        JsonNode pooled = JsonNode.Parse(ResultChecks.TextOf(result))["scenarios"].AsObject().Single().Value;
        Assert.All(["ssb", "biomass", "catch"], name => Expect.Close(Series(whole, name), Series(pooled, name), 1e-9));
        Expect.Close(Enumerable.Range(0, Years).Select(y => y >= from && y < to ? 1.8 / 4 : 2.4 / 5), Series(pooled, "mean_f"), 1e-9);
        Assert.All(["spr0", "f01"], name =>
            Expect.Close(
                whole["reference_points"]["by_year"][name].Numbers(), pooled["reference_points"]["by_year"][name].Numbers(), 1e-6));
        Assert.All(["ssb", "catch"], name => Expect.Close(Projected(whole, name), Projected(pooled, name), 1e-6));
        Expect.Close(0.5 * Series(pooled, "mean_f")[^1], Projected(pooled, "mean_f")[^1], 1e-9);
        Assert.Equal((null, null), (pooled["numbers"][Ages - 1][from], pooled["f"][Ages - 1][to - 1]));
        Assert.DoesNotContain(
            result.Warnings(), warning => warning.Kind.EndsWith("follow", StringComparison.Ordinal) || warning.Kind == "zero-catch");
        ReportsAreWhole(result);
    }

    [Fact]
    public void A_peel_may_end_under_another_plus_group()
    {
        Pool(0, 18);

        ScenarioResult result = study.Run(
            $"{Tuned}model.fixed = {{ 'terminal_f[0]' = 0.2, 'terminal_f[1]' = 0.4, 'terminal_f[2]' = 0.6, 'terminal_f[3]' = 0.6 }}\n"
            + "diagnostics.retrospective = 3");

        Assert.Equal(3, result.Retrospective.PeelsUsed);
        Expect.Close([0, 0], [result.Retrospective.MohnRho[0], result.Retrospective.MohnRho[3]], 0, 1e-9);
        Expect.Close(0, result.Retrospective.ForecastRho[3], 0, 1e-9);
    }

    [Theory, InlineData(true), InlineData(false)]
    public void A_finished_VPA_gives_the_advice_of_the_fit_that_made_it(bool hasCatch)
    {
        JsonNode fitted = study.Results($"{Untuned}{Advice}");

        ScenarioResult result = study.Run($"{(hasCatch ? Finished : Finished.Replace("data.catch = 'catch.csv'", ""))}{Advice}");

        JsonNode read = JsonNode.Parse(ResultChecks.TextOf(result))["scenarios"].AsObject().Single().Value;
        Assert.Equal(("finished-vpa", null), ((string)read["model"], result.Scenario.Fitted));
        Assert.All(["ssb", "catch", "mean_f"], name => Expect.Close(Series(fitted, name), Series(read, name), 1e-9));
        Assert.All(["ssb", "catch"], name => Expect.Close(Projected(fitted, name), Projected(read, name), 1e-6));
        Assert.DoesNotContain(result.Warnings(), warning => warning.Kind.EndsWith("follow", StringComparison.Ordinal));
        Assert.NotNull(ScenarioCheck.Problem(result.Scenario with { Diagnostics = new() { Retrospective = 1 } }));
        ReportsAreWhole(result);
    }

    [Fact]
    public void Tables_that_do_not_fit_together_draw_a_warning_by_cell_and_a_catch_in_another_unit_is_refused()
    {
        study.With("naa", Table((a, y) => N[a, y] * (a == 1 && y == Years - 1 ? 1.1 : 1)));

        Dictionary<string, string> warnings = study.Run(Finished).Warnings().ToDictionary(one => one.Kind, one => one.Problem);

        Assert.All(["numbers-do-not-follow", "catch-does-not-follow"], kind => Assert.Contains("at age 1 in 2020.", warnings[kind]));
        study.With("catch", Catch.Map(c => 1000 * c));
        Assert.Contains("times what the numbers, F and M give", Assert.Throws<InputException>(() => study.Read(Finished)).Problem);
    }

    [Theory]
    [InlineData($"{Data}model.kind = 'vpa'", "mean-f")]
    [InlineData($"{Untuned}model.reference_years = '2018-2020'", "the years before the last with catch")]
    [InlineData($"{Untuned}model.reference_years = [2018, '2017-2019']", "2018 twice")]
    [InlineData($"{Untuned}projection.uncertainty = 'full'", "an untuned VPA has no likelihood")]
    [InlineData($"{Untuned}simulation.bootstrap = 5", "every refit of a bootstrap would be the same")]
    [InlineData($"{Tuned}model.terminal_rule = 'given-selectivity'", "has no selectivity")]
    [InlineData($"{Tuned}model.terminal_rule = 'given-selectivity'\nmodel.selectivity = [1, 1]", "there are 5 ages")]
    [InlineData($"{Tuned}model.eta = 0.5\nmodel.other_ages = '0-2'", "age 0 is in model.other_ages")]
    [InlineData($"{Tuned}model.index_term = 'least-squares'\nmodel.fixed.'index_sd[eggs]' = 0.2", "index_sd[eggs] cannot count")]
    [InlineData(
        $"{Tuned}model.index_term = 'least-squares'\nprojection.starting_states = 'joint-draws'",
        "least squares has no likelihood")]
    [InlineData($"{Finished}diagnostics.retrospective = 2", "diagnostics.retrospective needs a model that can be fitted again")]
    [InlineData($"{Finished}simulation.replicates = 2", "simulation needs a model that can be fitted again")]
    [InlineData($"{Finished}projection.uncertainty = 'full'", "a finished VPA is only its numbers and F")]
    [InlineData($"{Finished}data.max_age = 3", "does not support data.max_age")]
    [InlineData($"{Data}model.kind = 'finished-vpa'\ndata.numbers_at_age = 'faa.csv'\ndata.f_at_age = 'naa.csv'", "this is the table of F")]
    [InlineData($"{Data}data.numbers_at_age = 'naa.csv'", "this scenario fits a model")]
    public void What_cannot_go_together_is_refused_by_name(string text, string words) => Refuses(text, words);

    [Theory]
    [InlineData(0, 10, $"{Untuned}model.catch_equation = 'baranov'", "Baranov's equation has no step back")]
    [InlineData(0, 18, Untuned, "do not all have the plus group of the last year")]
    [InlineData(0, 10, $"{Untuned}current.biology_years = '2009+'", "the plus group of 2009-2010 is not that of 2020, 4+")]
    [InlineData(0, 10, $"{Untuned}projection.biology = 'process'", "projection.biology_years is 2001-2020")]
    [InlineData(0, 10, $"{Tuned}simulation.replicates = 2", "simulation needs the same ages")]
    [InlineData(0, 10, $"{Tuned}index.eggs.ages = '2-3'", "the plus group of 2001-2010")]
    public void What_needs_an_age_that_some_years_lack_is_refused_by_name(int from, int to, string text, string words)
    {
        Pool(from, to);

        Refuses(text, words);
    }

    [Theory]
    [InlineData(4, 7, double.NaN, "age 4 in 2008 is missing")]
    [InlineData(4, 19, 0, "age 4 in 2020 is 0")]
    [InlineData(3, 19, 0, "age 3 in 2020 is 0")]
    public void A_lone_blank_is_no_change_of_plus_group_and_the_last_year_can_have_no_0(int age, int year, double value, string words)
    {
        study.With("catch", Table((a, y) => (a, y) == (age, year) ? value : Catch[a, y]));

        Refuses(Untuned, words);
    }

    private static AgeYearTable Table(Func<int, int, double> valueAt) => AgeYearTable.From(Ages, Years, valueAt);

    private static AgeYearTable Numbers()
    {
        var n = new double[Ages, Years];
        for (int y = 0; y < Years; y++)
        {
            for (int a = 0; a < (y == 0 ? Ages : 1); a++) n[a, y] = 2000 * Math.Exp(0.5 * Math.Sin(y) - 0.7 * a);
            for (int a = 0; a < Ages && y > 0; a++) n[Math.Min(a + 1, Ages - 1), y] += n[a, y - 1] * Math.Exp(-F[a, y - 1] - 0.3);
        }

        return Table((a, y) => n[a, y]);
    }

    private static double[] Series(JsonNode results, string name) => results["series"][name]["estimate"].Numbers();

    private static double[] Projected(JsonNode results, string name) => results["projection"]["policies"]["half"][name]["mean"].Numbers();

    private static void ReportsAreWhole(ScenarioResult result)
    {
        var results = RecordReader.Read<Results.StudyResults>(JsonElement.Parse(ResultChecks.TextOf(result)));
        var selection = new Selection();
        selection.Add(result.Scenario.Name, converged: true, rank: null, place: 0);
        StudyView view = selection.View(results, (name, _) => results.Scenarios[name]);

        Assert.Empty(Outline.Of(view).Faults.Concat(Outline.ShortOf(view).Faults));
    }

    private void Refuses(string text, string words)
    {
        InputException error = Assert.Throws<InputException>(() => study.Read(text));

        Assert.Contains(words, $"{error.Problem} {error.Cure}");
    }

    /// <summary>Makes the plus group 3+ in some years, counted from 0 and without the last.</summary>
    private void Pool(int from, int to)
    {
        study.With("catch", Pooled(Catch, adds: true)).With("naa", Pooled(N, adds: true)).With("faa", Pooled(F, adds: false))
            .With("weight", Pooled(Weight, adds: false)).With("maturity", Pooled(Maturity, adds: false));

        AgeYearTable Pooled(AgeYearTable table, bool adds) => Table((a, y) =>
            y < from || y >= to || a < Ages - 2 ? table[a, y] : a == Ages - 1 ? double.NaN : table[a, y] + (adds ? table[a + 1, y] : 0));
    }
}
