using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A year's catch in eight replicates.</summary>
/// <param name="ExpectedSsb">What the manager takes the year's SSB to be; NaN if it has no view of that.</param>
/// <param name="Cut">A mask of the catches that are less than the rule asked, because the stock as the manager sees it has no more.</param>
/// <param name="Multiple">With perfect knowledge, that of F at which the stock has been left.</param>
internal readonly record struct Ruling(Pack Catch, Pack ExpectedSsb, Pack Cut = default, Pack? Multiple = null);

/// <summary>How a year was fished.</summary>
/// <param name="Multiple">Of the population's F as it stands, which is 1 if each fleet has its own.</param>
/// <param name="OfFleets">Each fleet's multiple of its current F, if they differ.</param>
internal readonly record struct Fishing(Pack Multiple, Pack StoppedShort, Pack[]? OfFleets = null)
{
    /// <summary>The catch that was meant, before any error and the limit on F.</summary>
    public Pack Intended { get; init; }
}

/// <summary>Whatever sets the catch of some <see cref="TrueStocks"/>.</summary>
internal interface IManager
{
    /// <summary>To be called in each year that it governs, once the year has begun.</summary>
    Ruling Advise(int year, CancellationToken cancellation);

    /// <summary>To be called in every year, once it has been fished.</summary>
    void Observe(int year, Fishing fishing);
}
