using ChubMackerel.Assessment.Advice;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Study;

namespace ChubMackerel.Formats.Records;

/// <summary>A scenario's stock-recruit curve, reference points and status as records of the results.</summary>
internal sealed class AdviceRecords(ScenarioResult result, AdviceResult advice)
{
    private readonly AdviceSettings settings = result.Scenario.Advice!;
    private readonly ReferenceOutcome reference = advice.Reference;
    private readonly double[] years = (result.Scenario.Stock.Years with { Last = result.Scenario.Stock.LastCatchYear }).Numbers();

    private string Values => AdviceText.Values(settings.Reference.BiasCorrected);

    public Results.Advice All() => new(
        new(Values, Of(settings.Reference.Current), reference.CurrentF),
        Of(reference.Recruitment),
        ReferencePoints(),
        Of(reference.Status),
        advice.Peels is [] ? null : new([.. advice.Peels.Select(Of)]),
        ProjectionRecords.Of(result.Scenario, advice),
        ProjectionRecords.FullOf(result.Scenario, advice),
        BacktestRecords.Of(result.Backtest),
        BacktestRecords.Of(result.FullBacktest),
        LoopRecords.Of(result),
        AbcRecords.Of(result));

    private static Results.Window Of(Window window) => new(window.FYears.Numbers(), window.BiologyYears.Numbers());

    private static Results.CurveParameters Of(RecruitmentCurve curve, double sd, double autocorrelation) =>
        new(curve.Alpha, curve.Beta, sd, autocorrelation, Gamma: curve.Further is [] ? null : curve.Further.Single());

    private static Results.CurveFit Of(CurveFit fit) =>
        new(Of(fit.Curve, fit.Sd, fit.Autocorrelation), fit.Nll, fit.Aic, fit.Aicc, fit.Bic);

    private static Results.YieldCurve Of(Equilibrium[] curve) => new(
        F: curve.Each(point => point.F),
        Spr: curve.Each(point => point.PerRecruit.Spr),
        Ypr: curve.Each(point => point.PerRecruit.Ypr),
        Ssb: curve.Each(point => point.Ssb),
        Recruitment: curve.Each(point => point.Recruits),
        Yield: curve.Each(point => point.Yield));

    private static Results.StatusRow Of(StatusRow row)
    {
        return new(
            row.Latest,
            row.Current,
            Historical: Quartiles(row.Historical),
            CurrentOverHistorical: Quartiles(row.Historical.Each(value => row.Current / value)),
            Recent: Quartiles(row.Recent),
            CurrentOverRecent: Quartiles(row.Recent.Each(value => row.Current / value)));

        static Results.Quartiles Quartiles(double[] five) => new(five[0], five[1], five[2], five[3], five[4]);
    }

    private Results.StockRecruit Of(ChosenCurve chosen) => new(
        chosen.Curve.Shape.Key,
        chosen.Used is null ? Results.StockRecruit.FromModel : Results.StockRecruit.Fitted,
        Of(chosen.Curve, chosen.Sd, chosen.Autocorrelation),
        BreakUnplaced: ReferenceNotes.UnplacedBreak(reference, settings.Reference) is not null,
        chosen.History.Years.Numbers(),
        chosen.History.Ssb,
        chosen.History.Recruits,
        chosen.History.Residuals(chosen.Curve, chosen.Used),
        settings.Reference.CurveYears.Numbers(),
        new(chosen.Fits.Select(fit => (fit.Curve.Shape.Key, Of(fit)))),
        settings.Reference.CurveMethod is { } method ? AbcText.Describe(method) : null,
        chosen.Used?.Regimes is [_, ..] regimes ? new(regimes.Select(regime => ($"{regime.Label}", Of(regime)))) : null);

    private Results.Regime Of(RegimeFit regime) => new(
        Used: regime.Label == (settings.Reference.CurveMethod!.Regimes?.Used ?? regime.Label),
        string.Join(' ', Interval.Runs(regime.Years)),
        regime.Points,
        regime.Curve.Alpha,
        regime.Curve.Beta,
        regime.Sd,
        regime.LaplaceScale,
        regime.AlphaRange.FirstOrDefault(double.NaN),
        regime.AlphaRange.LastOrDefault(double.NaN),
        regime.BetaRange.FirstOrDefault(double.NaN),
        regime.BetaRange.LastOrDefault(double.NaN));

    private Results.ReferencePoints ReferencePoints() => new(
        Values,
        settings.Reference.Equation.Word(),
        Of(reference.Points),
        NotesOn(reference.Points),
        settings.WindowNames.With(settings.Reference.Windows.Zip(
            reference.Windows, (window, points) => new Results.WindowPoints(Of(window), Of(points), NotesOn(points)))),
        new(reference.Decades.Select(decade =>
            ($"{decade.Years}", new Results.DecadePoints(decade.Years.Numbers(), Of(decade.Points), NotesOn(decade.Points))))),
        new(years, Points(point => reference.ByYear.Each(point))),
        Of(reference.YieldCurve),
        advice.StochasticMsy is { } msy ? new(msy.F, msy.Yield, msy.Ssb, msy.Biomass, msy.Recruits) : null,
        advice.Intervals is []
            ? null
            : new(advice.Intervals.Select(of => (of.Name, new Results.PointInterval(of.P05, of.Median, of.P95, of.Share)))));

    private string[] NotesOn(ReferenceSet points) => [.. ReferenceNotes.Of(points, reference, settings.Reference)];

    private Results.Points<double> Of(ReferenceSet points) => Points(point => point(points));

    /// <param name="take">Finds a reference point in one set, or in each year's.</param>
    private Results.Points<T> Points<T>(Func<Func<ReferenceSet, double>, T> take) => new(
        Spr0: take(p => p.Spr0),
        CurrentSpr: take(p => p.Current.Spr),
        CurrentPercentSpr: take(p => p.CurrentPercentSpr),
        CurrentYpr: take(p => p.Current.Ypr),
        F01: take(p => p.F01),
        Fmax: take(p => p.FMax),
        Fmed: take(p => p.FMed),
        Fcrash: take(p => p.FCrash),
        Fmsy: take(p => p.Msy.F),
        Msy: take(p => p.Msy.Yield),
        SsbMsy: take(p => p.Msy.Ssb),
        BiomassMsy: take(p => p.Msy.Biomass),
        RecruitmentMsy: take(p => p.Msy.Recruits),
        PercentSprMsy: take(p => p.PercentSprMsy),
        R0: take(p => p.Unfished.Recruits),
        Ssb0: take(p => p.Unfished.Ssb),
        Biomass0: take(p => p.Unfished.Biomass),
        Steepness: take(p => p.Steepness),
        FSpr: new(settings.Reference.SprTargets.Select((percent, i) => ($"{percent}", take(p => p.FSpr[i])))),
        SsbSpr: new(settings.Reference.SprTargets.Select((percent, i) => ($"{percent}", take(p => Results.Numbers.At(p.SsbSpr, i))))));

    private Results.Status Of(StockStatus status) => new(
        Values,
        Enum.GetValues<StatusQuantity>().ByQuantity(status.Rows.Select(Of)),
        [.. status.Measures.Select(measure => new Results.PerformanceMeasure(measure.Name, measure.Year ?? double.NaN, measure.Value))],
        new(years, status.SsbOverMsy, status.FOverMsy));

    private Results.AdvicePeel Of(PeelAdvice peel) => new(
        peel.LastCatchYear,
        peel.Failure,
        Of(peel.Window),
        peel.LatestSsb,
        FitRecords.DiagnosisOf(peel.Diagnosis),
        peel.Points is { } points ? Of(points) : null,
        peel.LargestCatch is { } largest
            ? ProjectionRecords.Of(
                largest, settings.Projection!.LargestCatch! with { Years = peel.RiskYears!.Value }, result.Scenario.FleetNames)
            : null);
}
