using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Recruitment;

/// <summary>The recruits of each year with catch, and the SSB that they came from.</summary>
/// <param name="Years">Those of the recruits. They begin once the spawning year is among the stock's.</param>
internal sealed record RecruitmentHistory(Interval Years, double[] Ssb, double[] Recruits)
{
    public static Interval YearsOf(Stock stock) => new(stock.Years.First + stock.Ages.First, stock.LastCatchYear);

    public static RecruitmentHistory Of(Stock stock, AgeYearTable numbers, AgeYearTable f)
    {
        int[] spawned = [.. Enumerable.Range(0, Math.Max(0, YearsOf(stock).Count))];
        return new RecruitmentHistory(
            YearsOf(stock),
            [.. spawned.Select(year => stock.Ssb(year, numbers, f))],
            [.. spawned.Select(year => numbers[0, year + stock.Ages.First])]);
    }

    /// <summary>Fmed is the F at which this just replaces the stock.</summary>
    public double MedianRecruitsPerSsb() => Quantiles.Of(Recruits.Zip(Ssb, (r, ssb) => r / ssb), 0.5)[0];

    /// <param name="fit">If it has regimes, each year is set against its own regime's curve instead.</param>
    public double[] Residuals(RecruitmentCurve curve, CurveFit? fit = null) =>
        [.. Recruits.Select((r, t) => Math.Log(r / (fit?.CurveIn(Years.First + t) ?? curve).Recruits(Ssb[t])))];

    /// <summary>Those of a series by <see cref="Years"/> that lie in some years.</summary>
    public double[] Within(Interval years, double[] series) => [.. series.Where((_, t) => years.Contains(Years.First + t))];
}
