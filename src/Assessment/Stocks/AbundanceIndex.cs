namespace ChubMackerel.Assessment.Stocks;

internal enum IndexMeasure
{
    Numbers,
    Biomass,
    Ssb,

    /// <summary>Biomass weighted by a fleet's selectivity.</summary>
    Vulnerable,
}

/// <summary>A survey or CPUE series, predicted as q·X^power from what it measures, X, at the start of the year.</summary>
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

    public bool IsObserved(int year) => !double.IsNaN(Values[year]);

    public int[] ObservedYears() => [.. Enumerable.Range(0, Values.Length).Where(IsObserved)];
}
