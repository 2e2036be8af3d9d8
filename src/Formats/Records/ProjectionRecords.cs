using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>A scenario's projection, and the study's pooled table, as records of the results.</summary>
internal static class ProjectionRecords
{
    public static Results.Projection? Of(Scenario scenario, AdviceResult advice) =>
        advice.Projection is { } projection ? Of(scenario, scenario.Advice!, projection, advice.Assumptions!, advice.LargestCatch) : null;

    public static Results.Projection? FullOf(Scenario scenario, AdviceResult advice) => advice.Full is { } full
        ? Of(scenario, scenario.Advice!.WithFullUncertainty(scenario.Stock), full.Projection, full.Assumptions, full.LargestCatch)
        : null;

    public static Results.LargestCatch Of(LargestCatch largest, RiskLimit limit, string[] fleets) => new(
        largest.Catch,
        largest.Risk,
        RiskLimit: limit.Risk,
        largest.Level,
        largest.NotTaken,
        limit.Years.Numbers(),
        largest.Failure,
        limit.Shares is null
            ? null : new(fleets.Zip(limit.Shares).Where(one => one.Second >= 0).Select(one => (one.First, one.Second * largest.Catch))));

    public static Results.Fan Of(Fan fan) => new(fan.Mean, fan.Median, fan.P05, fan.P95);

    public static string ValuesOf(Pool pool) => string.Join(" and ", pool.BiasCorrected.Select(AdviceText.Values));

    public static Results.PooledProjection? Of(Pool pool) => pool.Scenarios == 0 ? null : new(
        ValuesOf(pool),
        pool.Scenarios,
        [.. pool.LeftOut],
        pool.Unlike,
        pool.Years.Numbers(),
        new(pool.Rows.GroupBy(row => row.Policy, (policy, rows) => (policy, Of([.. rows])))));

    private static Results.Projection Of(
        Scenario scenario, AdviceSettings asked, Projection projection, Assumptions assumed, LargestCatch? largest)
    {
        ProjectionSettings settings = asked.Projection!;
        return new(
            AdviceText.Values(asked.Reference.BiasCorrected),
            settings.Future.Uncertainty,
            [.. AdviceText.LeftOutOf(scenario, settings, assumed)],
            projection.Years.Numbers(),
            settings.FirstPolicyYear,
            projection.Replicates,
            projection.QuantileError,
            asked.Weight ?? double.NaN,
            Of(asked, assumed),
            settings.LevelNames.With(projection.Levels),
            settings.PolicyNames.With(settings.Policies.Zip(projection.Policies, (policy, result) => new Results.Policy(
                AdviceText.Describe(policy, scenario.FleetNames),
                result.Failure,
                result.Failure is null ? Of(result, projection, settings.LevelNames, scenario.FleetNames) : null))),
            largest is null ? null : Of(largest, settings.LargestCatch!, scenario.FleetNames));
    }

    private static Results.AgeProcess Of(AgeProcess process) => new(
        process.Carries.OfAge,
        process.Carries.OfCohort,
        process.Carries.OfDensity,
        process.Sd,
        process.Start,
        ShockSd: [.. process.Sd.Select((_, age) => Math.Sqrt(process.Shocks.Average(year => year[age] * year[age])))]);

    private static Results.PooledPolicy Of(PooledRow[] levels) => new(
        AdviceText.Describe(levels[0].Rule, levels[0].FleetNames),
        levels[0].Probability,
        new(levels.Select(row => (row.Level, new Results.PooledLevel($"{row.Ssb}", new(row.Probability, row.Se), row.WeightUsed)))));

    private static Results.Assumptions Of(AdviceSettings asked, Assumptions assumed)
    {
        FutureSettings future = asked.Projection!.Future;
        return new(
            future.Start.Word(),
            future.Biology.Word(),
            (future.BiologyYears ?? asked.Reference.Current.BiologyYears).Numbers(),
            future.RecruitmentError,
            future.MeanCorrected,
            assumed.RecruitmentSd,
            assumed.Autocorrelation,
            assumed.EnvironmentEffect,
            assumed.SurvivalSd,
            assumed.Density is { } density ? new(Of(density.Weight), Of(density.Maturity)) : null,
            assumed.Process is { } process ? new(Of(process.Weight), Of(process.Maturity), assumed.Spr0Change) : null,
            future.KnownCatches is [] ? null : new(future.KnownCatches.Select(known => ($"{known.Year}", known.Catch))));
    }

    private static Results.Regressions Of(Regression[] lines) => new(
        lines.Each(line => line.Intercept),
        lines.Each(line => line.Slope),
        lines.Each(line => line.RSquared),
        lines.Each(line => line.Deviation),
        lines.Each(line => line.Persistence));

    private static Results.PolicyOutcome Of(PolicyResult policy, Projection projection, string[] levels, string[] fleets) => new(
        policy.Above[0],
        levels.With(policy.Above.Select(above => new Results.Probabilities(above, above.Each(projection.ErrorOf)))),
        policy.NotTaken,
        policy.WithoutOwnPoints,
        new(Enum.GetValues<Projected>().Zip(policy.Fans, (quantity, fan) => (quantity.As<Results.Quantity>(), Fan: Of(fan)))
            .Where(each => each.Fan.Mean.Length > 0)),
        fleets.IfAny(policy.Fans.Skip(PolicyTally.FirstFleet).Select(Of)));
}
