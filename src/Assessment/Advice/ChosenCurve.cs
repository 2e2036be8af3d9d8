using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The curve that the advice rests on, and the usual shapes of curve as fitted after the assessment.</summary>
/// <param name="Sd">Of the part of a log deviation that does not carry over.</param>
/// <param name="Used">The one among the fits that was chosen; null where the model's own curve was.</param>
internal sealed record ChosenCurve(
    RecruitmentCurve Curve, double Sd, double Autocorrelation, CurveFit? Used, CurveFit[] Fits, RecruitmentHistory History)
{
    public static ChosenCurve Of(RecruitmentHistory history, ProcessModel process, ReferenceSettings settings)
    {
        double[] ssb = history.Within(settings.CurveYears, history.Ssb), recruits = history.Within(settings.CurveYears, history.Recruits);
        CurveShape? named = settings.Curve.Shape;
        CurveFit[] fits =
        [
            .. CurveShape.Usual.Union(named is null ? [] : [named])
                .Select(shape => settings.CurveMethod is { } method
                    ? RegimeFitter.Fit(shape, method, history, settings.CurveYears)
                    : CurveFit.Of(shape, ssb, recruits, settings.CurveAutocorrelation)),
        ];
        CurveFit? used =
            settings.Curve == CurveChoice.LowestAic ? fits.MinBy(fit => fit.Aic) : Array.Find(fits, fit => fit.Curve.Shape == named);
        return used is null
            ? new ChosenCurve(process.Curve!, process.Sd[0], process.Autocorrelation, null, fits, history)
            : new ChosenCurve(used.Curve, used.Sd, used.Autocorrelation, used, fits, history);
    }
}
