namespace ChubMackerel.Assessment.Stocks;

internal enum IndexMeasure
{
    Numbers,
    Biomass,
    Ssb,

    /// <summary>Biomass weighted by a fleet's selectivity.</summary>
    Vulnerable,

    /// <summary>The catch in weight.</summary>
    Catch,

    /// <summary>Biomass in the middle of the year, in the catch's weights, weighted by F at age over its sum.</summary>
    Fishable,

    /// <summary>The catch in weight itself, with q = 1 and the error that the catch at age implies; likewise the next.</summary>
    TotalCatch,
    TotalLandings,
    MeanF,
}

/// <summary>A survey or CPUE series, predicted as q·X^power from what it measures, X. A survey at age has one for each age.</summary>
/// <param name="Values">One for each of the stock's years: positive, or NaN where unobserved.</param>
/// <param name="Power">Null if it is to be estimated.</param>
/// <param name="SdGroup">Indices with the same number share an SD. The numbers count from 0.</param>
internal sealed record AbundanceIndex(IndexMeasure Measures, Interval Ages, double[] Values, double? Power, int SdGroup)
{
    /// <summary>Each year's sampling CV, which adds log(1 + CV²) to the variance of the log index.</summary>
    public double[]? Cv { get; init; }

    /// <summary>The fleet's own weight at age, in place of the stock's.</summary>
    public AgeYearTable? Weight { get; init; }

    /// <summary>The fleet's share of the catch at age.</summary>
    public AgeYearTable? CatchShare { get; init; }

    /// <summary>τ, the share of the year that has passed. SSB is always taken at spawning.</summary>
    public double Timing { get; init; }

    /// <summary>Whether it is the next age of the same survey as the index before it.</summary>
    public bool ContinuesSurvey { get; init; }

    /// <summary>Whether its errors correlate with those of the younger ages of its survey.</summary>
    public bool IsCorrelated { get; init; }

    /// <summary>Whether its variance depends on its prediction. The indices of an SD group agree in this.</summary>
    public bool HasVarianceLink { get; init; }

    /// <summary>The calendar years for which its file has a row, with a value or without.</summary>
    public Interval? StatedYears { get; init; }

    /// <summary>The fleet whose own selectivity a vulnerable index has, in a stock of several.</summary>
    public int? Fleet { get; init; }

    public KnownErrors? Known { get; init; }

    /// <summary>The indices of a survey agree in this.</summary>
    public ErrorForm Form { get; init; }

    /// <summary>Whether it measures the fishery, which is all ages and fleets in a whole year, and not the stock.</summary>
    public bool IsOfFishery => Measures >= IndexMeasure.Catch;

    /// <summary>Whether it has no q and no SD of its own.</summary>
    public bool IsTotal => Measures is IndexMeasure.TotalCatch or IndexMeasure.TotalLandings;

    public bool IsObserved(int year) => !double.IsNaN(Values[year]);

    public int[] ObservedYears() => [.. Enumerable.Range(0, Values.Length).Where(IsObserved)];
}
