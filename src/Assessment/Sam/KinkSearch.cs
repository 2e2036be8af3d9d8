using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The part of a search that keeps the <see cref="Kinks"/> true.</summary>
/// <param name="reread">Gives the objective the weights as they now are.</param>
internal sealed class KinkSearch(Kinks kinks, LikelihoodSearch search, IObjective objective, Action reread)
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

    /// <summary>More than runners-up can gain in nll.</summary>
    private const double RunnersUpGain = 2;

    /// <summary>Polishing moves the parameters a little after the peaks have settled, so the final check allows a wider gap.</summary>
    private const double PolishSlack = 10;

    public bool AreSettledAt(SearchPoint point) => Hold(point, PolishSlack);

    /// <summary>A whole search. The objective is left at the result.</summary>
    /// <param name="rival">The nll that another start has converged to. Null is returned if this one leads there too.</param>
    public Optimum? Minimise(double[] start, int restarts, double rival = double.NaN)
    {
        if (kinks.Count == 0) return search.Minimise(start, restarts);

        // The curvature is of no use while the weights still move, so the kinks are settled first.
        SearchPoint point = Settle(search.Descend(start));
        if (Math.Abs(point.Value - rival) < LikelihoodSearch.Gain && Hold(point)) return null;
        bool isOutdone = point.Value > rival + RunnersUpGain;
        Optimum optimum = search.Minimise(point.Failed ? start : isOutdone ? point.X : TryRunnersUp(point).X, restarts);
        for (int round = 0; round < 3 && !optimum.Point.Failed; round++)
        {
            if (AreSettledAt(optimum.Point) && (round > 0 || search.Overturned == 0)) break;
            double[][] saved = kinks.Save();
            SearchPoint better = TryRunnersUp(Settle(optimum.Point));
            if (better.Failed) GoBack(saved, optimum.Point);
            if (better.Failed || ReferenceEquals(better, optimum.Point)) break;
            optimum = search.Minimise(better.X, restarts);
        }

        return search.Revisit(optimum.Point) is { Failed: true } lost ? optimum with { Point = lost } : optimum;
    }

    /// <summary>Alternates between the peaks and the parameters until neither moves the other.</summary>
    public SearchPoint Settle(SearchPoint point)
    {
        int adjustments = AdjustmentsToSettle;
        return Settle(point, ref adjustments);
    }

    private bool Hold(SearchPoint point, double slack = 1) => kinks.LargestGap(point.WarmStart) <= slack * Kinks.Tolerance;

    private SearchPoint Settle(SearchPoint point, ref int adjustments)
    {
        for (bool isRough = false; adjustments > 0 && !point.Failed; adjustments--)
        {
            double gap = kinks.LargestGap(point.WarmStart);
            if (gap <= Kinks.Tolerance && !isRough) break;
            if (gap > Kinks.Tolerance) kinks.Adjust(point.WarmStart);
            reread();

            // While the weights are far out, the parameters need not be exact.
            isRough = gap > 10 * Kinks.Tolerance;
            double tolerance = isRough ? Math.Min(gap, LikelihoodSearch.CoarseTolerance) : LikelihoodSearch.FineTolerance;
            point = search.Descend(point.X, tolerance: tolerance);
        }

        return point;
    }

    /// <summary>Where two ages nearly tie, either may be the peak of an optimum. Tries each, and keeps the lowest nll.</summary>
    private SearchPoint TryRunnersUp(SearchPoint best)
    {
        int adjustments = Hold(best) ? AdjustmentsForRunnersUp : 0;
        foreach ((int index, int year, int state) in kinks.RunnersUp(best.WarmStart, RunnerUpMargin))
        {
            if (adjustments-- <= 0) break;
            double[][] saved = kinks.Save();
            kinks.MoveTo(index, year, state);
            reread();
            SearchPoint rival = search.Revisit(best, accuracy: 1e-4);
            if (!rival.Failed && kinks.GapAt(index, year, rival.WarmStart) < PlausibleGap)
            {
                rival = Settle(search.Descend(rival.X), ref adjustments);
                if (rival.Value < best.Value - LikelihoodSearch.Gain && Hold(rival) && !search.IsInPit(rival))
                {
                    best = rival;
                    continue;
                }
            }

            GoBack(saved, best);
        }

        return best;
    }

    private void GoBack(double[][] weights, SearchPoint point)
    {
        kinks.Restore(weights);
        reread();
        objective.Restore(point.WarmStart);
    }
}
