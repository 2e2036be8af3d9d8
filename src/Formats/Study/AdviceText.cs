using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Text;

namespace ChubMackerel.Formats.Study;

/// <summary>A scenario's advice settings in words, with every default spelt out.</summary>
internal static class AdviceText
{
    /// <summary>Which values the advice rests on, as the study and every table spell it.</summary>
    public static string Values(bool biasCorrected) => biasCorrected ? "bias-corrected" : "estimates";

    public static IEnumerable<string> Describe(Scenario scenario)
    {
        if (scenario.Advice is not { Reference: var reference } advice) yield break;
        yield return scenario.Model is not AnnualModel
            ? $"reference points: from the report's benchmark; current F of {reference.Current.FYears}"
            : $"reference points: values {Values(reference.BiasCorrected)}, F of {reference.Current.FYears}, biology of "
            + $"{reference.Current.BiologyYears}, "
            + $"catch_equation {reference.Equation.Word()}, stock_recruit {reference.Curve.Key}, SPR targets "
            + $"{string.Join(", ", reference.SprTargets)}"
            + (
                advice.StochasticMsyReplicates > 0
                    ? $", stochastic MSY from {Words.Count(advice.StochasticMsyReplicates, "replicate")}"
                    : "");
        foreach (string line in AbcText.Describe(scenario)) yield return line;
        if (advice.Projection is not { Future: var future } projection) yield break;
        yield return $"projection: {scenario.Stock.LastCatchYear + 1}-{projection.LastYear}, policies from {projection.FirstPolicyYear}, "
            + $"{(projection.Replicates > 0 ? Words.Count(projection.Replicates, "replicate") : "one path without random error")} from the "
            + $"{future.Start.Word()}, "
            + (
                scenario.Model is not AnnualModel
                    ? "the forecast's biology"
                    : $"{future.Biology.Word()} biology of {future.BiologyYears ?? reference.Current.BiologyYears}")
            + (future.IsFull ? ", full uncertainty" : future.VariesSelectivity ? ", drifting selectivity" : "")
            + (advice.Weight is { } weight ? $", weight {weight}" : "");
        yield return $"recruitment errors: {Errors(future)}, "
            + $"autocorrelation {Given(future.BlockYears > 0 ? 0 : future.Autocorrelation)}, "
            + $"{(future.MeanCorrected ? "" : "not ")}mean-corrected"
            + (future.Environment is { } environment ? $", environmental effect {Given(environment.Effect)}" : "");
        foreach (KnownCatch known in future.KnownCatches) yield return $"known catch: {known.Catch} in {known.Year}";
        foreach (Shift shift in future.Shifts)
        {
            yield return $"from {shift.Year}: weight × {shift.Weight}, maturity × {shift.Maturity}, recruitment × {shift.Recruitment}, "
                + $"M × {shift.NaturalMortality}";
        }

        foreach ((string name, Policy policy) in projection.PolicyNames.Zip(projection.Policies))
        {
            yield return $"policy {name}: {Describe(policy, scenario.FleetNames)}";
        }

        if (projection.LargestCatch is { } limit) yield return $"largest catch: {Describe(limit, scenario.FleetNames)}";
    }

    public static string Errors(FutureSettings future) =>
        future.ResampledYears is not { } years ? $"lognormal with SD {Given(future.RecruitmentSd)}"
        : future.BlockYears > 0 ? $"resampled backward from {years} in blocks of {future.BlockYears}"
        : $"resampled from {years}";

    /// <summary>The errors that full uncertainty carries, and a projection does not.</summary>
    public static IEnumerable<string> LeftOutOf(Scenario scenario, ProjectionSettings projection, Assumptions assumed)
    {
        FutureSettings future = projection.Future;
        bool isDrawn = future.Start != ProjectionStart.Estimates;
        bool drawsCurve = isDrawn && scenario.Advice!.Reference.Curve == CurveChoice.Model;
        (bool IsLeftOut, string What)[] errors =
        [
            (projection.Replicates == 0, "all chance"),
            (!isDrawn, "the error in the starting numbers and parameters"),
            (!drawsCurve, "the error in the stock-recruit curve"),
            (assumed.Autocorrelation == 0, "autocorrelation in recruitment"),
            (scenario.Model.Kind == Models.Sam && !future.SurvivalError, "process error in survival"),
            (!future.HasBiologyProcess && future.Biology != BiologyRule.Model,
                "lasting changes in weight and maturity that come by chance"),
            (true, "changes in selectivity"),
        ];
        return future.IsFull ? [] : errors.Where(error => error.IsLeftOut).Select(error => error.What);
    }

    public static string Describe(RiskLimit limit, string[] fleets) =>
        $"risk of SSB at or below {limit.Level} in {limit.Years} at most {limit.Risk}{ByFleet(limit.Shares, fleets, isCatch: true)}";

    public static string Describe(Policy policy, string[] fleets) => policy is { Replays: true, Steps: [var only] }
        ? $"the {(only.IsCatch ? "catch" : "F")} of each fleet and season in the report's forecast, from {only.Year}"
        : OfSteps(policy, fleets);

    private static string Given(double? value) => value is null ? "as fitted" : $"{value}";

    private static string ByFleet(double[]? factors, string[] fleets, bool isCatch) => factors is null ? "" : " ("
        + string.Join(
            ", ", fleets.Zip(factors, (name, factor) => double.IsNaN(factor) ? $"{name} at current F" : isCatch
                ? $"{name} {100 * factor:g4}%" : $"{name} × {factor}"))
        + ")";

    private static string OfSteps(Policy policy, string[] fleets) =>
        string.Join(", then ", policy.Steps.Select(step =>
            $"{(step.IsCatch ? $"catch {step.Amount}" : step.Amount.Of is null ? $"{step.Amount} * current F" : $"F at {step.Amount}")}"
            + $"{ByFleet(step.ByFleet, fleets, step.IsCatch)} from {step.Year}"))
        + (policy.FleetShare is null ? "" : ", for one fleet, the others at current F")
        + (
            policy.Rule is not { } rule
                ? ""
                : $", falling below an SSB of {rule.Target} to 0 at {rule.Limit}, set every {Words.Count(rule.Interval, "year")}")
        + (policy.Rule?.MaxChange is { } change ? $", the catch changing by at most {100 * change:g4}% a year" : "");
}
