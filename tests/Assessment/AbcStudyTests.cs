using System.Text.Json;
using System.Text.Json.Nodes;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting;
using ChubMackerel.Reporting.Comparing;
using ChubMackerel.Reporting.Parts;
using ChubMackerel.Reporting.Views;

namespace ChubMackerel.Tests.Assessment;

/// <summary>What the ABC and the further fits of curves do beside other settings.</summary>
public sealed class AbcStudyTests : IDisposable
{
    private const string Finished = "model.kind = 'finished-vpa'\ndata.numbers_at_age = 'naa.csv'\ndata.f_at_age = 'faa.csv'\n"
        + "data.weight = 'one.csv'\ndata.maturity = 'maturity.csv'\ndata.natural_mortality = 0.4\n";

    private const string Given = "abc.fmsy = 0.8\nabc.target = 900\nabc.limit = 800\nabc.ban = 50\n", Points = "reference_points.";

    private readonly VpaStudy study = new VpaStudy(2001)
        .With("naa", [Series(t => Math.Min(Ssb(t), 400) * Math.Exp(0.3 * Math.Sin(5 * t) + (t < 12 ? 0.5 : 0))), Series(Ssb)])
        .With("faa", [Series(_ => 0.1), Series(_ => 0.5)]).With("one", [Series(_ => 1), Series(_ => 1)])
        .With("maturity", [Series(_ => 0), Series(_ => 1)]);

    public void Dispose() => study.Dispose();

    [Fact]
    public void The_rule_is_a_sliding_policy_and_the_ABC_heads_the_report_and_the_explanation()
    {
        ScenarioResult result = study.Run($"{Finished}{Given}{Points}regimes.starts = [2013]\n[projection]\nreplicates = 50\n"
            + "last_year = 2026\nfirst_policy_year = 2023\nknown_catch.2021 = 200\n"
            + "recruitment = { error = 'backward', mean_corrected = true }\n"
            + "policy.rule = { f = 0.64, limit = 50, target = 800 }");

        var results = RecordReader.Read<Results.StudyResults>(JsonElement.Parse(ResultChecks.TextOf(result)));
        Results.Advice advice = results.Scenarios.Values.Single().Advice;
        double[] catches = advice.Projection.Policies["rule"].Outcome.Fans[Results.Quantity.Catch].Mean;
        Expect.Close(catches, advice.Abc.Betas["0.8"].Catch, 1e-12);
        Expect.Close([2023, catches[2]], [advice.Abc.Line.Year, advice.Abc.Line.Catch], 1e-12);
        var selection = new Selection();
        selection.Add(result.Scenario.Name, converged: true, rank: null, place: 0);
        StudyView view = selection.View(results, (name, _) => results.Scenarios[name]);
        Assert.Empty(Outline.Of(view).Faults.Concat(Outline.ShortOf(view).Faults));
        Assert.All([Overview.Status(view), Findings.Main(view)], text =>
            Assert.Contains(text.Paragraphs, line => line.StartsWith("ABC for 2023: ", StringComparison.Ordinal)));
        Assert.Equal(new("abc", advice.Abc.Line.Catch), Headline.Of(results.Scenarios.Values.Single(), 2020).Advice.First());
        Assert.Contains(result.Warnings(), warning => warning.Problem.StartsWith("Regime 1 has only 8 years", StringComparison.Ordinal));
    }

    [Fact]
    public void The_chosen_regime_serves_the_advice()
    {
        JsonNode first = study.Results($"{Finished}{Points}regimes = {{ starts = [2013], use = 0 }}");

        JsonNode alone = study.Results($"{Finished}{Points}stock_recruit_years = '2001-2012'");
        Assert.All(["alpha", "beta", "sd"], key =>
            Expect.Close(alone["stock_recruit"][key].Number(), first["stock_recruit"][key].Number(), 1e-6));
        Expect.Close(alone["reference_points"]["ssb0"].Number(), first["reference_points"]["ssb0"].Number(), 1e-6);
    }

    [Theory]
    [InlineData("abc = { replicates = 0, ban = 1e6 }", "is above the limit")]
    [InlineData("abc.replicates = 0\nreference_points.stock_recruit_break = 1e9", "There is no MSY")]
    public void An_ABC_that_cannot_be_set_is_a_warning_and_no_number(string text, string words)
    {
        ScenarioResult result = study.Run(Finished + text);

        Assert.Equal((double.NaN, 0), (result.Advice.Abc.Catch, result.Advice.Abc.Rows.Length));
        Assert.Contains(result.Warnings(), warning => warning.Kind == "abc" && warning.Problem.Contains(words));
        ResultChecks.AreWhole(ResultChecks.TextOf(result));
    }

    [Theory]
    [InlineData("abc.fmsy = [0.1]", "has 1 values")]
    [InlineData("abc = { limit = 5, ban = 6 }", "above abc.limit")]
    [InlineData("abc.limit_percent = 0.6", "60, not 0.6")]
    [InlineData("abc.ban_percent = 70", "below abc.limit_percent")]
    [InlineData("abc = { first_year = 2022, known_catch.2022 = 1 }", "between the data and the ABC")]
    [InlineData("abc.first_year = 2021\nprojection.known_catch.2021 = 1", "runs into")]
    [InlineData("abc.known_catch.2021 = 2\nprojection.known_catch.2021 = 1", "both given")]
    [InlineData("projection.recruitment = { error = 'backward', autocorrelation = 0.3 }", "no effect on backward")]
    [InlineData("projection.recruitment.block_years = 3", "no effect on lognormal")]
    [InlineData($"{Points}regimes.starts = [2019]", "regime 1 would have 2")]
    [InlineData($"{Points}regimes = {{ starts = [2010], use = 2 }}", "one of the regimes")]
    [InlineData($"{Points}regimes = {{ starts = [2010], of_periods = [0] }}", "2 numbers")]
    [InlineData($"{Points}stock_recruit_leave_out = '2002+'", "needs 4 years")]
    [InlineData($"{Points}stock_recruit_leave_out = 1990", "years that are fitted")]
    [InlineData($"{Points}stock_recruit_break = 9\n{Points}stock_recruit = 'ricker'", "for the hockey stick")]
    [InlineData($"{Points}stock_recruit_leave_out = 2005\n{Points}stock_recruit = 'shepherd'", "does not apply to the curve")]
    [InlineData($"{Points}stock_recruit_leave_out = 2005\n{Points}stock_recruit_autocorrelation = true", "two-step")]
    [InlineData($"{Points}stock_recruit_leave_out = 2005\nprojection.uncertainty = 'full'", "plain least-squares")]
    public void What_cannot_be_right_is_refused_by_name(string text, string words)
    {
        InputException error = Assert.Throws<InputException>(() => study.Read(Finished + text));

        Assert.Contains(words, $"{error.Problem} {error.Cure}");
    }

    [Fact, Trait(Speed.Name, Speed.Slow)]
    public async Task The_example_prints_the_line_that_its_page_shows()
    {
        using var sandbox = new Sandbox();
        string example = Path.Join(Repository.Root, "examples", "abc", "study.toml");

        var run = await Child.ChubAsync("run", example, "--out", sandbox["out"]);

        string line = File.ReadLines(Path.Join(Repository.Root, "docs", "abc.md"))
            .Single(text => text.StartsWith("ABC for", StringComparison.Ordinal));
        Assert.Contains(line, run.Output);
        Assert.Equal(2, File.ReadAllLines(sandbox["out/tables/abc.csv"]).Length);
    }

    private static double Ssb(int t) => 450 * Math.Exp(0.7 * Math.Sin(t));

    private static double[] Series(Func<int, double> valueIn) => [.. Enumerable.Range(0, 20).Select(valueIn)];
}
