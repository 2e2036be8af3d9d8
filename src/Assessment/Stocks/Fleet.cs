namespace ChubMackerel.Assessment.Stocks;

/// <summary>One fleet's catch at age.</summary>
internal sealed class Fleet(AgeYearTable reported, Interval? statedYears = null)
{
    /// <summary>In numbers: 0 where none was caught, and NaN where nothing was reported.</summary>
    public AgeYearTable Reported { get; init; } = reported;

    /// <summary>The calendar years for which its file has a row, with a value or without.</summary>
    public Interval? StatedYears { get; init; } = statedYears;

    /// <summary>The catches that have a logarithm. NaN marks the zeros too.</summary>
    public AgeYearTable Positive => field ??= Reported.Values.Contains(0)
        ? Reported with { Values = Array.ConvertAll(Reported.Values, value => value == 0 ? double.NaN : value) }
        : Reported;
}
