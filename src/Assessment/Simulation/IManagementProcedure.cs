using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Simulation;

/// <summary>A catch for one year, and the SSB that its assessment expects in that year: NaN if the assessment failed.</summary>
internal readonly record struct Advised(double Catch, double ExpectedSsb);

/// <summary>Turns data into a catch, year after year, in one replicate. It may remember its own advice, but never sees the truth.</summary>
internal interface IManagementProcedure
{
    /// <summary>The catch of year y is set from the data up to y − lag.</summary>
    int Lag { get; }

    /// <summary>To be called for each year in turn.</summary>
    /// <param name="data">All that has been reported, up to the year less the lag.</param>
    Advised Advise(int year, Stock data, CancellationToken cancellation);
}
