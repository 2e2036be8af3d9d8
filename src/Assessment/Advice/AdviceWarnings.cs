using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Advice;

/// <summary>Says which reference points do not exist or are extrapolated, and what a projection could not do.</summary>
internal static class AdviceWarnings
{
    /// <summary>An SSB more than this many times the highest estimated is far beyond the data.</summary>
    private const double FarBeyond = 1.5;

    /// <summary>A catch that more than this share of the replicates cannot take draws a warning.</summary>
    private const double OftenNotTaken = 0.05;

    public static IEnumerable<Warning> Of(ScenarioResult result)
    {
        if (result is not { Advice: { Reference: var reference } advice, Scenario.Advice: { } settings }) yield break;
        foreach (string note in Notes(reference.Points, reference, settings.Reference))
        {
            yield return new("reference-point", null, note, "Base the advice on a reference point that the data support, such as F%SPR.");
        }

        if (settings.StochasticMsyReplicates > 0 && advice.StochasticMsy is null)
        {
            yield return new(
                "reference-point",
                null,
                "There is no stochastic MSY: the mean catch has no peak near a deterministic Fmsy.",
                "Use another reference point.");
        }

        foreach ((string name, var policy) in (settings.Projection?.PolicyNames ?? []).Zip(advice.Projection?.Policies ?? []))
        {
            if (policy.Failure is not null)
            {
                yield return new("policy", null, $"Policy {name} was not projected. {policy.Failure}", "Change the policy.");
            }

            if (policy.NotTaken.Any(share => share > OftenNotTaken))
            {
                string problem =
                    $"The catch of policy {name} could not be taken in up to {100 * policy.NotTaken.Max():F0}% of the replicates.";
                yield return new("not-taken", null, problem, "Read its probabilities as those of a stock that is fished out.");
            }
        }

        if (advice.LargestCatch?.Failure is { } why)
        {
            yield return new(
                "largest-catch", null, $"There is no largest catch. {why}", "Change the level, risk or years in projection.largest_catch.");
        }

        string[] held =
        [
            .. result.Fit!.Parameters.Where(p => p.Status == ParameterStatus.PoorlyDetermined)
            .Select(p => result.Scenario.NameOf(p.Parameter)),
        ];
        if (settings.Projection?.Future.Start == ProjectionStart.JointDraws && held.Length > 0)
        {
            string problem =
                $"The joint draws hold {string.Join(", ", held)} at the estimate, because a normal approximation is too poor there.";
            yield return new("joint-draws", null, problem, "Read the projection's spread as too narrow, or simplify the model.");
        }
    }

    /// <summary>What the reader of a set of reference points must know, a sentence each.</summary>
    public static IEnumerable<string> Notes(ReferenceSet points, ReferenceOutcome reference, ReferenceSettings settings)
    {
        (RecruitmentCurve curve, RecruitmentHistory history) = (reference.Recruitment.Curve, reference.Recruitment.History);
        double highest = reference.Status[StatusQuantity.Ssb].Historical[^1];
        if (double.IsNaN(points.FMax))
        {
            yield return $"There is no Fmax: yield per recruit still rises at a largest F of {Equilibria.LargestF}.";
        }

        if (double.IsNaN(points.F01)) yield return "There is no F0.1: the slope of yield per recruit never falls to a tenth.";
        if (double.IsNaN(points.FMed)) yield return "There is no Fmed: no F makes the median recruits per SSB just replace the stock.";
        foreach ((double percent, _) in settings.SprTargets.Zip(points.FSpr).Where(target => double.IsNaN(target.Second)))
        {
            yield return $"There is no F{percent}%SPR: no F brings SPR so low.";
        }

        if (curve.IsProportionalUpTo(history.Ssb.Max()))
        {
            yield return "There is no MSY, SSB0 or steepness: the stock-recruit curve has no density dependence.";
        }
        else if (double.IsNaN(points.Unfished.Ssb))
        {
            yield return $"There is no MSY, SSB0 or steepness: α·SPR0 is {curve.Alpha * points.Spr0:g3}, so even the unfished stock does "
                + "not replace itself.";
        }
        else if (double.IsNaN(points.Msy.F))
        {
            yield return $"There is no MSY: the equilibrium yield still rises at a largest F of {Equilibria.LargestF}.";
        }

        if (points.Unfished.Ssb > FarBeyond * highest)
        {
            yield return points.Msy.Ssb > FarBeyond * highest
                ? $"SSBmsy is {points.Msy.Ssb / highest:N1} times the highest estimated SSB, and SSB0 {points.Unfished.Ssb / highest:N1} "
                + "times: both lie far beyond the data."
                : $"SSB0 is {points.Unfished.Ssb / highest:N1} times the highest estimated SSB, far beyond the data.";
        }

        double[] fitted = history.Within(settings.CurveYears, history.Ssb);
        if (curve.Shape == CurveShape.HockeyStick && (curve.Beta >= fitted.Max() || curve.Beta <= fitted.Min()))
        {
            yield return $"The hockey stick breaks at the {(curve.Beta >= fitted.Max() ? "highest" : "lowest")} SSB fitted, so the data do "
                + "not place the break, or SSBmsy.";
        }
    }
}
