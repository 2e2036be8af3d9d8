using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The curve that the advice rests on, and every shape of curve as fitted after the assessment.</summary>
/// <param name="Sd">Of the part of a log deviation that does not carry over.</param>
/// <param name="Used">The one among the fits that was chosen; null where the model's own curve was.</param>
internal sealed record ChosenCurve(
    RecruitmentCurve Curve, double Sd, double Autocorrelation, CurveFit? Used, CurveFit[] Fits, RecruitmentHistory History)
{
    public static ChosenCurve Of(RecruitmentHistory history, ProcessModel process, ReferenceSettings settings)
    {
        (double[] ssb, double[] recruits) =
            (history.Within(settings.CurveYears, history.Ssb), history.Within(settings.CurveYears, history.Recruits));
        CurveFit[] fits =
            [.. Enum.GetValues<CurveShape>().Select(shape => CurveFit.Of(shape, ssb, recruits, settings.CurveAutocorrelation))];
        CurveFit? used = settings.Curve switch
        {
            CurveChoice.Model => null,
            CurveChoice.HockeyStick => fits[(int)CurveShape.HockeyStick],
            CurveChoice.BevertonHolt => fits[(int)CurveShape.BevertonHolt],
            CurveChoice.Ricker => fits[(int)CurveShape.Ricker],
            _ => fits.MinBy(fit => fit.Aic),
        };
        return used is null
            ? new ChosenCurve(process.Curve!, process.Sd[0], process.Autocorrelation, null, fits, history)
            : new ChosenCurve(used.Curve, used.Sd, used.Autocorrelation, used, fits, history);
    }
}
