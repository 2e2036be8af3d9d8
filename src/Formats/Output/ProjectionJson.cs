using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Output;

/// <summary>A scenario's projection in results.json, and the study's pooled table.</summary>
internal static class ProjectionJson
{
    public static void Write(JsonOutput json, AdviceSettings asked, AdviceResult advice)
    {
        if (advice.Projection is not { } projection || asked.Projection is not { } settings) return;
        json.Object("projection", () =>
        {
            json.Text("values", asked.Values());
            json.Numbers("years", projection.Years);
            json.Named(
                [
                    ("first_policy_year", settings.FirstPolicyYear),
                    ("replicates", projection.Replicates),
                    ("quantile_error", projection.QuantileError)]);
            json.Number("weight", asked.Weight);
            json.Object("assumptions", () => Write(json, asked, advice.Assumptions!));
            json.Object("levels", () => json.Named(settings.LevelNames.Zip(projection.Levels)));
            json.Keyed("policies", settings.PolicyNames.Index(), policy => policy.Item, policy =>
            {
                json.Text("description", AdviceText.Describe(settings.Policies[policy.Index]));
                Write(json, projection.Policies[policy.Index], projection, settings.LevelNames);
            });
            if (advice.LargestCatch is { } largest) Write(json, largest, settings.LargestCatch!);
        });
    }

    public static void Write(JsonOutput json, LargestCatch largest, RiskLimit limit) => json.Object("largest_catch", () =>
    {
        json.Named(
            [
                ("catch", largest.Catch),
                ("risk", largest.Risk),
                ("risk_limit", limit.Risk),
                ("level", largest.Level),
                ("catch_not_taken", largest.NotTaken)]);
        json.Numbers("years", limit.Years);
        json.Text("failure", largest.Failure);
    });

    public static void Write(JsonOutput json, Pool pool) => json.Object("pooled", () =>
    {
        json.Text("values", pool.Values());
        json.Number("scenarios", pool.Scenarios);
        json.Texts("left_out", pool.LeftOut);
        json.Texts("unlike", pool.Unlike);
        json.Numbers("years", pool.Years);
        json.Keyed("policies", pool.Rows.GroupBy(row => row.Policy), policy => policy.Key, policy =>
        {
            json.Text("description", AdviceText.Describe(policy.First().Rule));
            json.Numbers("probability_above_latest_ssb", policy.First().Probability);
            json.Keyed("probability_above", policy, row => row.Level, row =>
            {
                json.Text("level", $"{row.Ssb}");
                json.Numbers("probability", row.Probability);
                json.Numbers("se", row.Se);
                json.Number("weight_used", row.WeightUsed);
            });
        });
    });

    private static void Write(JsonOutput json, AdviceSettings asked, Assumptions assumed)
    {
        FutureSettings future = asked.Projection!.Future;
        json.Text("starting_states", future.Start.Word());
        json.Text("biology", future.Biology.Word());
        json.Numbers("biology_years", future.BiologyYears ?? asked.Reference.Current.BiologyYears);
        json.Text("recruitment_error", future.ResampledYears is null ? "lognormal" : "resampled");
        json.Flag("mean_corrected", future.MeanCorrected);
        json.Named(
            [
                ("recruitment_sd", assumed.RecruitmentSd),
                ("autocorrelation", assumed.Autocorrelation),
                ("environment_effect", assumed.EnvironmentEffect)]);
        json.Numbers("survival_sd", assumed.SurvivalSd);
        if (assumed.Density is not { } density) return;
        json.Keyed(
            "density_dependence", [(Key: "weight", Lines: density.Weight), (Key: "maturity", Lines: density.Maturity)], of => of.Key, of =>
            json.Columns([.. of.Lines.Select(Named)]));

        static (string, double)[] Named(Regression line) =>
        [
            ("intercept", line.Intercept), ("slope", line.Slope), ("r_squared", line.RSquared), ("deviation", line.Deviation),
            ("persistence", line.Persistence),
        ];
    }

    private static void Write(JsonOutput json, PolicyResult policy, Projection projection, string[] levels)
    {
        json.Text("failure", policy.Failure);
        if (policy.Failure is not null) return;
        json.Numbers("probability_above_latest_ssb", policy.Above[0]);
        json.Keyed("probability_above", levels.Zip(policy.Above), level => level.First, level =>
        {
            json.Numbers("probability", level.Second);
            json.Numbers("se", [.. level.Second.Select(projection.ErrorOf)]);
        });
        json.Numbers("catch_not_taken", policy.NotTaken);
        json.Number("replicates_without_own_points", policy.WithoutOwnPoints);
        foreach ((Projected quantity, Fan fan) in Enum.GetValues<Projected>().Zip(policy.Fans).Where(pair => pair.Second.Mean.Length > 0))
        {
            json.Object(quantity.Key(), () =>
            {
                foreach ((string name, double[] values) in fan.Named()) json.Numbers(name, values);
            });
        }
    }
}
