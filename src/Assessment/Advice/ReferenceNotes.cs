using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;

namespace ChubMackerel.Assessment.Advice;

/// <summary>Says which reference points do not exist, are extrapolated, or are too uncertain or dangerous to use.</summary>
internal static class ReferenceNotes
{
    /// <summary>An SSB more than this many times the highest estimated is far beyond the data.</summary>
    private const double FarBeyond = 1.5;

    /// <summary>Fmsy is near Fcrash, and a break is near an end of the data, within this share of it.</summary>
    private const double Near = 0.1;

    /// <summary>A break needs so many years on each side to be placed by more than their own errors.</summary>
    private const int FewestBeyondBreak = 3;

    /// <summary>What the reader of a set of reference points must know, a sentence each.</summary>
    public static IEnumerable<string> Of(ReferenceSet points, ReferenceOutcome reference, ReferenceSettings settings)
    {
        RecruitmentCurve curve = reference.Recruitment.Curve;
        RecruitmentHistory history = reference.Recruitment.History;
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

        foreach ((CurveParameter further, double value) in curve.Shape.FurtherParameters.Zip(curve.Further))
        {
            if (value > (1 + Near) * further.Lowest && value < (1 - Near) * further.Highest) continue;
            yield return $"The curve's {further.Key}, {value:g3}, is extreme, so the data do not determine its shape, or MSY.";
        }

        if (UnplacedBreak(reference, settings) is { } unplaced) yield return unplaced;
        if (NearCrash(points) is { } brink) yield return brink;
    }

    /// <summary>Why the data do not place a hockey stick's break, and so SSBmsy; null if they do, or if the curve is another.</summary>
    public static string? UnplacedBreak(ReferenceOutcome reference, ReferenceSettings settings)
    {
        RecruitmentCurve curve = reference.Recruitment.Curve;
        RecruitmentHistory history = reference.Recruitment.History;
        CurveMethod? method = settings.CurveMethod;
        if (curve.Shape != CurveShape.HockeyStick || method?.Break is not null) return null;
        double[] fitted =
        [
            .. from year in settings.CurveYears.Values().Except(method?.LeftOut ?? [])
               where history.Years.Contains(year)
               where method?.Regimes is not { } regimes || !regimes.Separate.Contains(Regimes.Beta) || regimes.In(year) == regimes.Used
               select history.Ssb[year - history.Years.First],
        ];
        string? end = curve.Beta >= (1 - Near) * fitted.Max() || fitted.Count(ssb => ssb > curve.Beta) < FewestBeyondBreak ? "highest"
            : curve.Beta <= (1 + Near) * fitted.Min() || fitted.Count(ssb => ssb < curve.Beta) < FewestBeyondBreak ? "lowest"
            : null;
        return end is null
            ? null
            : $"The hockey stick breaks at the {end} SSB fitted or near it, so the data do not place the break, or SSBmsy.";
    }

    /// <summary>Null unless Fmsy is so near Fcrash that any error would collapse the stock.</summary>
    public static string? NearCrash(ReferenceSet points) => !(points.Msy.F >= (1 - Near) * points.FCrash) ? null
        : $"Fmsy is {points.Msy.F / points.FCrash:F2} of Fcrash, so with any error it would collapse the stock: stochastic MSY, F%SPR and "
            + "F0.1 are the alternatives.";
}
