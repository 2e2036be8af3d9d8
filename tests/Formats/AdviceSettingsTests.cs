using ChubMackerel.Formats.Text;

namespace ChubMackerel.Tests.Formats;

public sealed class AdviceSettingsTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData("current.f_years = \"2020-2023\"", "within the years with catch, 1970-2022")]
    [InlineData("current.fyears = 2020", "Did you mean \"f_years\"?")]
    [InlineData("reference_points.spr_targets = [0.4]", "40, not 0.4")]
    [InlineData("reference_points.stock_recruit_years = \"2020-2022\"", "needs 4 years of recruits")]
    [
        InlineData(
            "reference_points = { stock_recruit = \"model\" }\nmodel.recruitment = \"random-walk\"", "no stock-recruit curve of its own"),
    ]
    [InlineData("reference_points = {}\ndata.natural_mortality = 0", "above 0 in the plus group")]
    [InlineData("projection = true", "must be a table")]
    [InlineData("projection.last_year = 2022", "a year in 2023-2222")]
    [InlineData("projection = { last_year = 2025, first_policy_year = 2026 }", "a year in 2023-2025")]
    [InlineData("projection.replicates = 1e5", "a whole number")]
    [InlineData("projection = { replicates = 0, starting_states = \"joint-draws\" }", "cannot start from draws")]
    [InlineData("projection.policy.p = { f = 1, catch = 5 }", "exactly one of f, catch and schedule")]
    [InlineData("projection.policy.p = { catch = -1 }", "must be from 0")]
    [InlineData("projection.policy.p = { catch = \"fmsy\" }", "Did you mean \"msy\"?")]
    [InlineData("projection.policy.p = { f = \"0,8 * fmsy\" }", "a number from 0 to 1,000 times a name")]
    [InlineData("projection.policy.p = { f = \"stochastic_fmsy\" }", "stochastic_msy = true")]
    [InlineData("projection.policy.p = { catch = 5, limit = 1 }", "belongs to a harvest control rule")]
    [InlineData("projection.policy.p = { f = 1, limit = 9, target = 5 }", "above its target")]
    [InlineData("projection.policy.p = { f = 1, limit = 1, target = 5, max_change = 20 }", "0.2, not 20")]
    [InlineData("projection.policy.p = { catch = 5, catch_share = [0.5, 0.5] }", "each of ages 0-6")]
    [InlineData("projection.policy.p.schedule = { 2020 = { f = 1 } }", "not one of the policy's years")]
    [InlineData("projection.level.ssb_msy = 5", "always a level")]
    [InlineData("projection.largest_catch = { risk = 10 }", "0.1, not 10")]
    [InlineData("projection.largest_catch = { risk = 0.1, years = 2023 }", "whose SSB the catch can change")]
    [InlineData("projection.recruitment = { error = \"resampled\", sd = 1 }", "no effect on resampled errors")]
    [InlineData("weight = 1", "there is none")]
    [InlineData("weight = 1\nprojection = {}\n[scenario.b]\nweight = 1\nprojection.last_year = 2040", "cannot be pooled", 3)]
    [InlineData("weight = 1\nprojection = {}\n[scenario.b]", "has no weight", 2)]
    public void A_bad_setting_is_refused_at_its_line(string settings, string message, int linesOn = 0)
    {
        sandbox.WithScenarios($"[scenario.a]\n{settings}");

        InputException error = Assert.Throws<InputException>(sandbox.Read);

        Assert.Contains(message, error.Message);
        Assert.Equal(Array.IndexOf(File.ReadAllLines(sandbox.Study), "[scenario.a]") + 2 + linesOn, error.Place.Line);
    }

    [Fact]
    public void A_scenario_switches_off_what_it_inherits()
    {
        sandbox.WithScenarios("""
            [projection.policy]
            one = { f = "f_spr.35" }
            two = { catch = 1 }
            [scenario.a]
            projection.policy.two = false
            [scenario.b]
            projection = false
            """);

        var scenarios = sandbox.Read();

        Assert.Equal(["one"], scenarios[0].Advice.Projection.PolicyNames);
        Assert.Contains(35, scenarios[0].Advice.Reference.SprTargets);
        Assert.Null(scenarios[1].Advice);
    }
}
