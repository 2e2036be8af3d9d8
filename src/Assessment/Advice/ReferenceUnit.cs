using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Advice;

/// <summary>All that follows from a fit without simulation: the stock-recruit curve, reference points and status.</summary>
internal sealed record ReferenceUnit(Stock Stock, AnnualModel Model, Fit Fit, ReferenceSettings Settings)
    : WorkUnit(WorkKind.ReferencePoints)
{
    public override int Fits => 0;

    public override Outcome Run(CancellationToken cancellation)
    {
        Estimates? corrected = Settings.BiasCorrected ? Model.BiasCorrected(Stock, Fit.Estimates(), cancellation) : null;
        Estimates estimates = corrected ?? Fit.Estimates();
        Stock shown = estimates.Showing(Stock);
        var history = RecruitmentHistory.Of(shown, estimates.Numbers, estimates.F);
        ChosenCurve chosen = ChosenCurve.Of(history, Model.ProcessOf(Stock, estimates), Settings);
        RecruitmentCurve? curve = chosen.Curve.IsProportionalUpTo(history.Ssb.Max()) ? null : chosen.Curve;
        double recruitsPerSsb = history.MedianRecruitsPerSsb();

        Window current = Settings.Current;
        LifeTable life = LifeIn(current);
        ReferenceSet points = PointsIn(current);
        int[] years = [.. (Stock.Years with { Last = Stock.LastCatchYear }).Values()];
        ReferenceSet[] byYear = [.. years.Select(year => PointsIn(new(new(year, year), new(year, year))))];
        Interval[] decades = [.. years.GroupBy(year => year / 10, (_, decade) => new Interval(decade.First(), decade.Last()))];
        return new ReferenceOutcome(
            corrected,
            life.Seasons[0].F,
            chosen,
            points,
            [.. Settings.Windows.Select(PointsIn)],
            [.. decades.Select(decade => new Decade(decade, PointsIn(current with { BiologyYears = decade })))],
            byYear,
            new Equilibria(life, curve).YieldCurve(points),
            StockStatus.Of(shown, Fit, estimates, Model.Equation, Settings, points, byYear));

        LifeTable LifeIn(Window window)
        {
            Interval fished = Stock.Columns(window.FYears);
            LifeTable biology = MeanLife.Of(shown, window.BiologyYears, [], Settings.Equation);
            return estimates.Fishing(biology with { MeanFCells = Stock.MeanFRowsIn(fished.Last) }, fished);
        }

        ReferenceSet PointsIn(Window window)
        {
            cancellation.ThrowIfCancellationRequested();
            return new Equilibria(LifeIn(window), curve).Solve(Settings.SprTargets, recruitsPerSsb);
        }
    }
}

/// <summary>The reference points under a decade's biology and current F.</summary>
internal sealed record Decade(Interval Years, ReferenceSet Points);

/// <param name="Corrected">The bias-corrected numbers and F, if the advice rests on those.</param>
/// <param name="ByYear">Under each year's own biology and F, up to the last catch. Their F are multiples of that year's.</param>
internal sealed record ReferenceOutcome(
    Estimates? Corrected,
    double[] CurrentF,
    ChosenCurve Recruitment,
    ReferenceSet Points,
    ReferenceSet[] Windows,
    Decade[] Decades,
    ReferenceSet[] ByYear,
    Equilibrium[] YieldCurve,
    StockStatus Status) : Outcome
{
    /// <summary>The quantities that a policy or a level may name.</summary>
    public Dictionary<string, double> ReferenceValues(ReferenceSettings settings, Fit fit)
    {
        double[] ssb = (settings.BiasCorrected ? fit[SeriesKind.Ssb].BiasCorrected : fit[SeriesKind.Ssb].Estimate)[..ByYear.Length];
        return new([.. Points.ReferenceValues(settings.SprTargets), .. settings.LevelsOf(ssb)])
        {
            [Amount.LatestCatch] = Status.LatestCatch,
        };
    }
}
