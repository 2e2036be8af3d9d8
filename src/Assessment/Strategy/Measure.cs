namespace ChubMackerel.Assessment.Strategy;

/// <summary>How a procedure performs. Each is a mean over replicates, of the true stock in a period.</summary>
internal enum Measure
{
    /// <summary>The share of years with SSB below the risk level.</summary>
    Risk,

    /// <summary>Whether that happens in any year.</summary>
    RiskEver,
    MeanCatch,

    /// <summary>The average annual variation, Σ |catch − last year's| / Σ catch, from the second year.</summary>
    CatchVariability,

    /// <summary>The share of years with an advice of 0.</summary>
    YearsClosed,
    MeanSsb,

    /// <summary>The share of years with SSB at or above SSBmsy, and F at or below Fmsy.</summary>
    KobeGreen,

    /// <summary>Overfished only.</summary>
    KobeYellow,

    /// <summary>Overfishing only.</summary>
    KobeOrange,
    KobeRed,

    /// <summary>The share of years in which the fleet stopped short.</summary>
    CatchNotTaken,

    /// <summary>The highest yearly share of replicates below the level: ICES's precautionary criterion. It is no mean over them.</summary>
    RiskMax,

    /// <summary>The years before SSB is first at or above the level. A replicate that never is counts all of them.</summary>
    YearsToRecovery,

    /// <summary>Whether it ever is.</summary>
    Recovered,
}

/// <param name="Se">The Monte Carlo standard error.</param>
internal readonly record struct Score(double Mean, double Se)
{
    /// <summary>
    /// Over operating models. They share their random numbers, so the error is the weighted mean of theirs, an upper bound.
    /// </summary>
    public static Score Pooled(IReadOnlyCollection<(double Weight, Score Score)> each) => each.Sum(one => one.Weight) is > 0 and var total
        ? new(each.Sum(one => one.Weight * one.Score.Mean) / total, each.Sum(one => one.Weight * one.Score.Se) / total)
        : new(double.NaN, double.NaN);

    public static Score OfShare(double share, int replicates) =>
        new(share, replicates > 1 ? Math.Sqrt(share * (1 - share) / replicates) : double.NaN);

    /// <summary>That of the year whose mean is highest.</summary>
    public static Score Highest(IEnumerable<Score> years) => years.Aggregate((most, year) => year.Mean > most.Mean ? year : most);
}
