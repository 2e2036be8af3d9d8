using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Rules;
using ChubMackerel.Assessment.Strategy;
using MathNet.Numerics.Distributions;

namespace ChubMackerel.Tests.Assessment;

/// <summary>Each harvest rule, and the limits on its catch, against a calculation by hand.</summary>
public sealed class RuleTests
{
    private const double Gap = double.NaN;

    [Theory]
    [InlineData("constant-f", "", 1, 1)]
    [InlineData("sliding", "limit=100 target=300", 100, 0), InlineData("sliding", "limit=100 target=300", 150, 0.25)]
    [InlineData("sliding", "limit=100 target=300", 400, 1)]
    [InlineData("ices", "trigger=200", 50, 0.25), InlineData("ices", "trigger=200", 500, 1), InlineData("ices", "trigger=0", 5, 1)]
    [InlineData("ices", "trigger=200 limit=100", 100, 0), InlineData("ices", "trigger=200 limit=100", 120, 0.6)]
    public void A_rule_of_the_stock_gives_its_share_of_the_full_F(string rule, string values, double ssb, double share) =>
        Expect.Close(share, ((StockRule)Named(rule)).Share(Values(values), Vector512.Create(ssb))[0], 1e-15);

    [Theory]
    [InlineData("constant-catch", "catch=70", new double[0], 70)]
    [InlineData("index-trend", "multiplier=1 gain=2", new[] { 0, 0.1, 0.2, 0.3 }, 120)]
    [InlineData("index-trend", "multiplier=0.9 gain=1", new[] { 0.3, 0, 0.1, -0.4 }, 72)]
    [InlineData("index-trend", "multiplier=1 gain=1", new[] { 0, Gap, Gap, 0.6 }, 120)]
    [InlineData("index-trend", "multiplier=1 gain=3", new[] { 0, -0.5 }, 0)]
    [InlineData("index-trend", "multiplier=1 gain=1", new[] { Gap, 0.2, Gap }, Gap)]
    [InlineData("index-ratio", "catch=80 index_target=2 gain=1", new[] { -0.3, Gap, 0.3 }, 40)]
    [InlineData("index-ratio", "catch=80 index_target=0.5 gain=0.25", new[] { 0.0 }, 100)]
    [InlineData("index-ratio", "catch=80 index_target=4 gain=2", new[] { 0.0 }, 0)]
    [InlineData("index-ratio", "catch=80 index_target=1 gain=1", new[] { Gap, Gap }, Gap)]
    public void An_empirical_rule_gives_its_catch_after_one_of_100(string rule, string values, double[] logIndex, double expected) =>
        Assert.Equal(
        expected,
        ((EmpiricalRule)Named(rule)).Advise(Values(values), Vector512.Create(100.0), [.. logIndex.Select(x => Vector512.Create(x))])[0],
        precision: 10);

    [Theory]
    [InlineData("max_change=0.1", 200, false, 110), InlineData("max_change=0.1", 20, false, 90), InlineData("max_change=0.1", 0, false, 0)]
    [InlineData("max_rise=0.25 max_cut=0.2", 200, false, 125), InlineData("max_rise=0.25 max_cut=0.2", 20, false, 80)]
    [InlineData("max_rise=0.25", 20, false, 20), InlineData("max_cut=0.2 min_catch=50", 20, true, 20)]
    [InlineData("min_catch=50", 0, false, 50), InlineData("max_cut=0.1 max_catch=60", 95, false, 60),
        InlineData("max_catch=60", 95, true, 60)]
    public void Limits_bound_a_catch_after_one_of_100(string values, double wanted, bool isLow, double expected) => Expect.Close(
        expected,
        new CatchLimits(Values(values), isFreeWhenLow: true)
            .Apply(Vector512.Create(wanted), Vector512.Create(100.0), isLow ? Vector512<double>.AllBitsSet : Vector512<double>.Zero)[0],
        1e-14);

    [Fact]
    public void A_short_cut_takes_the_moments_of_the_errors_that_it_is_given()
    {
        var random = new Random(1);
        ErrorPath[] paths = [.. Enumerable.Range(0, 300).Select(_ => Path())];

        AssessmentErrors errors = AssessmentErrors.Of(paths);

        Expect.Close([0.1, 0.3, 0.6, -0.2, 0.3, 0.6, 1], [.. Of(errors.Ssb), .. Of(errors.Catch), errors.Correlation], 0, absolute: 0.025);
        Assert.Null(AssessmentErrors.Of([new([0.1, 0.2], [0.1, double.NaN])]));

        static double[] Of(ErrorProcess process) => [process.Mean, process.Sd, process.Autocorrelation];

        ErrorPath Path()
        {
            double z = Normal.Sample(random, 0, 1);
            double[] series = [.. Enumerable.Range(0, 30).Select(_ => z = 0.6 * z + 0.8 * Normal.Sample(random, 0, 1))];
            return new([.. series.Select(x => 0.1 + 0.3 * x)], [.. series.Select(x => -0.2 + 0.3 * x)]);
        }
    }

    private static HarvestRule Named(string key) => HarvestRule.All.Single(rule => rule.Key == key);

    private static RuleValues Values(string text) => new(text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => Vector512.Create(double.Parse(pair[1], null))));
}
