using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>The current reference points of some estimates, without the rest of the advice. Simulations need thousands.</summary>
/// <param name="Fitted">The curve that was fitted after the assessment; null where the model's own is used.</param>
/// <param name="MeanF">Current F, of which the points' F are multiples.</param>
internal sealed record Appraisal(ReferenceSet Points, CurveFit? Fitted, double MeanF, RecruitmentHistory History)
{
    /// <param name="given">A curve to use in place of fitting one.</param>
    /// <param name="history">That of other estimates, if these lack the early years.</param>
    public static Appraisal Of(
        Stock stock,
        FittableModel model,
        Estimates estimates,
        ReferenceSettings settings,
        CurveFit? given = null,
        RecruitmentHistory? history = null)
    {
        Stock shown = estimates.Showing(stock);
        history ??= RecruitmentHistory.Of(shown, estimates.Numbers, estimates.F);
        ProcessModel process = model.ProcessOf(stock, estimates);
        CurveFit? fitted = settings.Curve == CurveChoice.Model ? null : given ?? ChosenCurve.Of(history, process, settings).Used;
        RecruitmentCurve curve = fitted?.Curve ?? process.Curve!;
        LifeTable life =
            estimates.Fishing(
                MeanLife.Of(shown, settings.Current.BiologyYears, [], settings.Equation), stock.Columns(settings.Current.FYears));
        double recruitsPerSsb = history.MedianRecruitsPerSsb();
        return new Appraisal(
            new Equilibria(life, curve.IsProportionalUpTo(history.Ssb.Max()) ? null : curve).Solve(settings.SprTargets, recruitsPerSsb),
            fitted,
            stock.MeanFRows.Values().Average(age => life.Seasons[0].F[age]),
            history);
    }
}
