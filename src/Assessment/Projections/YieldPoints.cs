using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Means over the replicates in the last year of a long projection at one F. The errors are Monte Carlo ones at that F.</summary>
/// <param name="F">A multiple of current F.</param>
/// <param name="EarlierSsb">The mean SSB <see cref="YieldPoints.YearsOfTrend"/> years before.</param>
internal sealed record YieldPoint(double F, double Catch, double CatchSe, double Ssb, double SsbSe, double EarlierSsb)
{
    public static YieldPoint None { get; } = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
}

/// <summary>
/// The points of Japan's domestic advice. With C(x) the mean catch in the last year alone at x times current F, MSY is the greatest C, and
/// the limit and the ban level are where C has fallen to given shares of it (PGY), at higher F.
/// </summary>
/// <param name="FmsySe">The Monte Carlo error of the F at MSY.</param>
internal sealed record YieldPoints(YieldPoint Msy, YieldPoint Limit, YieldPoint Ban, YieldPoint Unfished, double FmsySe)
{
    public const int YearsOfTrend = 10;

    private const int Scanned = 29, Groups = 20;

    /// <summary>The scan runs down to this share of its highest F. The slope and curvature of C are taken over the second.</summary>
    private const double LowestScanned = 1.0 / 3000, Step = 0.05;

    /// <summary>Every F meets the same random numbers. Null while work is awaited, and if it was lost.</summary>
    /// <param name="fished">The years at the constant F.</param>
    /// <param name="shares">Of MSY, at the limit and at the ban level.</param>
    /// <param name="highest">The highest multiple of current F that is tried.</param>
    public static YieldPoints? Of(Projector projector, Interval fished, double[] shares, double highest)
    {
        var last = new Interval(fished.Last, fished.Last);
        var catchAt = new SortedList<double, double> { [0] = 0 };
        double tolerance = projector.Replicates == 0 ? 1e-8 : 2e-3;
        if (!Try(LineSearch.Grid(Math.Log(LowestScanned), 0, Scanned).Select(log => highest * Math.Exp(log)))) return null;
        while (AboutPeak() is (double low, double high) && high - low > tolerance * high)
        {
            if (!Try(LineSearch.Grid(low, high, 10)[1..^1])) return null;
        }

        double fmsy = AboutPeak() is null ? double.NaN : catchAt.Keys[Peak()];
        double[] goals = [.. shares.Select(share => double.IsNaN(fmsy) ? double.NaN : share * catchAt[fmsy])];
        while (goals.Select(AboutFall).OfType<(double Low, double High)>().Where(span => span.High - span.Low > tolerance * span.High)
            .ToArray() is [_, ..] open)
        {
            if (!Try(open.SelectMany(span => LineSearch.Grid(span.Low, span.High, 6)[1..^1]))) return null;
        }

        double[] found = [fmsy, .. goals.Select(Fall), 0], existing = [.. found.Where(double.IsFinite)];
        PolicyTally[]? tallies = (projector with { KeepsErrors = true })
            .Run(Policies(existing), [], last with { First = last.Last - YearsOfTrend }, withQuantiles: false);
        if (ErrorOfPeak() is not { } error || tallies is null) return null;
        YieldPoint[] points = [.. found.Select(f => double.IsNaN(f) ? YieldPoint.None : PointOf(f, tallies[Array.IndexOf(existing, f)]))];
        return new(points[0], points[1], points[2], points[3], error);

        Policy[] Policies(double[] multiples) => [.. multiples.Select(f => Policy.ConstantF(fished.First, f))];

        bool Try(IEnumerable<double> multiples)
        {
            double[] tried = [.. multiples.Distinct()];
            if (projector.Run(Policies(tried), [], last, withQuantiles: false) is not { } results) return false;
            foreach ((double f, PolicyTally tally) in tried.Zip(results)) catchAt[f] = tally.Mean(Projected.Catch)[0];
            return true;
        }

        int Peak() => Enumerable.Range(0, catchAt.Count).MaxBy(i => catchAt.Values[i]);

        (double, double)? AboutPeak() =>
            Peak() is > 1 and var i && i < catchAt.Count - 1 && double.IsFinite(catchAt.Values[i])
                ? (catchAt.Keys[i - 1], catchAt.Keys[i + 1])
                : null;

        (double Low, double High)? AboutFall(double goal) =>
            Enumerable.Range(1, catchAt.Count - 1).FirstOrDefault(i => catchAt.Keys[i] > fmsy && catchAt.Values[i] <= goal)
                is > 0 and var at
                ? (catchAt.Keys[at - 1], catchAt.Keys[at])
                : null;

        double Fall(double goal) => AboutFall(goal) is (double low, double high)
            ? double.Lerp(low, high, (catchAt[low] - goal) / (catchAt[low] - catchAt[high]))
            : double.NaN;

        // The peak is where the mean slope is 0, so its error is that of the slope over the curvature.
        double? ErrorOfPeak()
        {
            if (projector.Replicates == 0 || double.IsNaN(fmsy)) return 0;
            if (projector.InGroups(Policies([(1 - Step) * fmsy, fmsy, (1 + Step) * fmsy]), last, Groups) is not { } groups) return null;
            double[][] c = [.. groups.Select(group => Array.ConvertAll(group, tally => tally.Mean(Projected.Catch)[0]))];
            double slopeSe = c.Select(own => (own[2] - own[0]) / 2).StandardDeviation() / Math.Sqrt(c.Length);
            return Step * fmsy * slopeSe / Math.Abs(c.Average(own => own[0] - 2 * own[1] + own[2]));
        }
    }

    private static YieldPoint PointOf(double f, PolicyTally tally) => new(
        f,
        tally.Mean(Projected.Catch)[^1],
        tally.ErrorOfMean(Projected.Catch)[^1],
        tally.Mean(Projected.Ssb)[^1],
        tally.ErrorOfMean(Projected.Ssb)[^1],
        tally.Mean(Projected.Ssb)[0]);
}
