namespace ChubMackerel.Assessment.Stocks;

/// <summary>One fleet's catch at age, or the catch that is known only as the sum of some fleets'.</summary>
/// <param name="Reported">In numbers: 0 where none was caught, and NaN where nothing was reported.</param>
/// <param name="StatedYears">The calendar years for which its file has a row, with a value or without.</param>
internal sealed record Fleet(AgeYearTable Reported, Interval? StatedYears = null)
{
    private (AgeYearTable Of, AgeYearTable Positive)[]? known;

    /// <summary>The ages for which its file has a column; null for all.</summary>
    public Interval? StatedAges { get; init; }

    /// <summary>The positions of the fleets whose sum it is. It then has no F of its own, and stands after all that have.</summary>
    public int[] SumOf { get; init; } = [];

    /// <summary>Whether a year of zeros means that it did not fish, while others did. Otherwise a zero is not observed.</summary>
    public bool ZerosAreIdle { get; init; }

    /// <summary>Of a fish in its catch. Null, as the next may be, where it is the stock's for all fleets.</summary>
    public AgeYearTable? Weight { get; init; }

    public AgeYearTable? FBeforeSpawning { get; init; }

    /// <summary>The share of the fish caught that are landed; null where landings are not known.</summary>
    public AgeYearTable? LandedShare { get; init; }

    /// <summary>Of a fish that is landed; null where it is that in the catch.</summary>
    public AgeYearTable? LandedWeight { get; init; }

    /// <summary>For each age; null where nothing is known of the errors.</summary>
    public KnownErrors[]? Known { get; init; }

    /// <summary>Its share of F. Only a stock of several fleets has one, and only <see cref="EstimatedStock.AsEstimated"/>.</summary>
    public AgeYearTable? ShareOfF { get; init; }

    /// <summary>The catches that have a logarithm. NaN marks the zeros too.</summary>
    public AgeYearTable Positive
    {
        get
        {
            // A copy with other catches inherits the field, so it says which table it was made from.
            if (known is [var last] && ReferenceEquals(last.Of, Reported)) return last.Positive;
            AgeYearTable positive = Reported.Values.Contains(0) ? Reported.Map(value => value == 0 ? double.NaN : value) : Reported;
            known = [(Reported, positive)];
            return positive;
        }
    }

    public bool IsSum => SumOf.Length > 0;
}
