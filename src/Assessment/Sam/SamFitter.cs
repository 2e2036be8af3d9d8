using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>One fit of the SAM: its working memory, and the search, with the peaks of any vulnerable index kept true.</summary>
internal sealed class SamFitter : IDisposable
{
    /// <summary>How often the peaks may be adjusted on the way to an optimum.</summary>
    private const int AdjustmentsToSettle = 300;

    /// <summary>
    /// When F moves in step at all ages, every year has runners-up. The closest are tried, until this many adjustments are spent.
    /// </summary>
    private const int AdjustmentsForRunnersUp = 200;

    /// <summary>A state this close to a peak, in log F, is tried as the peak.</summary>
    private const double RunnerUpMargin = 0.15;

    /// <summary>A tried peak that misses by more than this, before the parameters adapt, is given up.</summary>
    private const double PlausibleGap = 0.02;

    /// <summary>Polishing moves the parameters a little after the peaks have settled, so the final check allows a wider gap.</summary>
    private const double PolishSlack = 10;

    private readonly CompiledSam compiled;
    private readonly LikelihoodSearch search;

    public SamFitter(Stock stock, SamSettings settings, CancellationToken cancellation)
    {
        Structure = SamStructure.Of(stock, settings);
        Start = new SamStart(stock, settings, Structure);
        Data = new SamData(stock, settings, Start.Centres, new SelectivityPeaks(stock, Structure, Start.Origin.States));
        compiled = CompiledSam.For(Structure);
        Objective = new LaplaceObjective(compiled.Model, compiled.Read(Data), Start.Origin, cancellation);
        search = new LikelihoodSearch(Objective, Start.Axes, cancellation);
    }

    public SamStructure Structure { get; }

    public SamStart Start { get; }

    public SamData Data { get; }

    public LaplaceObjective Objective { get; }

    private SelectivityPeaks Peaks => Data.Peaks;

    public static Fit? Fit(Stock stock, SamSettings settings, FitStart start, CancellationToken cancellation)
    {
        Fit? other = start.AlsoFrom is { } values ? From(origin => origin.At(values)) : null;
        if (start.IsWarm && other is { Convergence.Converged: true }) return other;
        Fit? fit = From(origin => start.Scatter is { } scatter ? origin.Scattered(scatter) : origin.Point());
        bool isLinked = settings.LinkedCatchAges.Length > 0 || stock.Indices.Any(index => index.HasVarianceLink);
        if (isLinked && start.Scatter is null) fit = Better(fit, From(origin => origin.WithPreciseCatches()));
        return Better(fit, other);

        static Fit? Better(Fit? fit, Fit? other)
        {
            double margin = fit is { Convergence.Converged: true } ? -LikelihoodSearch.Gain : LikelihoodSearch.Gain;
            return other is { Convergence.Converged: true } && !(other.Nll > fit?.ComparableNll + margin) ? other : fit;
        }

        Fit? From(Func<SamStart, double[]> point)
        {
            using var fitter = new SamFitter(stock, settings, cancellation);
            fitter.search.Memory = start.Memory;
            return fitter.FitFrom(point(fitter.Start));
        }
    }

    /// <summary>The peaks of a vulnerable index are part of an optimum, and only a whole fit settles them.</summary>
    public static double? DescendTo(Stock stock, SamSettings settings, Scatter start, KnownOptimum known, CancellationToken cancellation)
    {
        if (stock.Indices.Any(index => index.Measures == IndexMeasure.Vulnerable)) return null;
        using var fitter = new SamFitter(stock, settings, cancellation);
        return fitter.search.DescendTo(fitter.Start.Scattered(start), fitter.Start.At(known.Parameters), known.Nll);
    }

    /// <summary>
    /// Fits from a point on the search scale. Null means that the likelihood could not be evaluated there or at any other start.
    /// </summary>
    public Fit? FitFrom(double[] start)
    {
        Optimum optimum = search.Minimise(start);
        for (int round = 0; round < 3 && !optimum.Point.Failed; round++)
        {
            int adjustments = AdjustmentsToSettle;
            double[][] saved = Peaks.Save();
            SearchPoint better = TryRunnersUp(DescendUntilPeaksHold(optimum.Point, ref adjustments));
            if (better.Failed) GoBack(saved, optimum.Point);
            if (better.Failed || ReferenceEquals(better, optimum.Point)) break;
            optimum = search.Minimise(better.X);
            if (PeaksHold(optimum.Point, PolishSlack)) break;
        }

        if (search.Revisit(optimum.Point).Failed) return null;
        bool settled = PeaksHold(optimum.Point, PolishSlack);
        var convergence = new Convergence(
            optimum.IsConverged && settled,
            optimum.LargestGradient,
            optimum.Curvature.Covariance is not null,
            search.Restarts,
            Peaks.Ties(),
            settled);
        return SamEstimates.At(optimum, convergence, this);
    }

    public void Dispose()
    {
        search.Dispose();
        Objective.Dispose();
    }

    private void GoBack(double[][] peaks, SearchPoint point)
    {
        Peaks.Restore(peaks);
        Objective.Density.Use(compiled.Read(Data));
        Objective.Restore(point.WarmStart);
    }

    private bool PeaksHold(SearchPoint point, double slack = 1) =>
        Peaks.LargestGap(point.WarmStart.States) <= slack * SelectivityPeaks.Tolerance;

    /// <summary>Alternates between the peaks and the parameters until neither moves the other.</summary>
    private SearchPoint DescendUntilPeaksHold(SearchPoint point, ref int adjustments)
    {
        for (; adjustments > 0 && !point.Failed && !PeaksHold(point); adjustments--)
        {
            Peaks.Adjust(point.WarmStart.States);
            Objective.Density.Use(compiled.Read(Data));
            point = search.Descend(point.X);
        }

        return point;
    }

    /// <summary>Where two ages nearly tie, either may be the peak of an optimum. Tries each, and keeps the lowest nll.</summary>
    private SearchPoint TryRunnersUp(SearchPoint best)
    {
        int adjustments = PeaksHold(best) ? AdjustmentsForRunnersUp : 0;
        foreach ((int index, int year, int state) in Peaks.RunnersUp(best.WarmStart.States, RunnerUpMargin))
        {
            if (adjustments-- <= 0) break;
            double[][] saved = Peaks.Save();
            Peaks.MoveTo(index, year, state);
            Objective.Density.Use(compiled.Read(Data));
            SearchPoint rival = search.Revisit(best);
            if (!rival.Failed && Peaks.GapAt(index, year, rival.WarmStart.States) < PlausibleGap)
            {
                rival = DescendUntilPeaksHold(search.Descend(rival.X), ref adjustments);
                if (rival.Value < best.Value - LikelihoodSearch.Gain && PeaksHold(rival) && !search.IsInPit(rival))
                {
                    best = rival;
                    continue;
                }
            }

            GoBack(saved, best);
        }

        return best;
    }
}
