using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>A catch for one year, and the SSB that its assessment expects in that year: NaN if the assessment failed.</summary>
/// <param name="WasCut">Whether the rule asked for more than the forecast stock could give.</param>
internal readonly record struct Advised(double Catch, double ExpectedSsb, Decision? Decision = null, bool WasCut = false);

/// <summary>What lies behind the first catch that an assessment advises: see <see cref="Steward"/>.</summary>
internal sealed record Decision(double Share, double Trigger, double Unlimited);

/// <summary>Turns data into a catch, year after year, in one replicate. It may remember its own advice, but never sees the truth.</summary>
internal interface IManagementProcedure
{
    /// <summary>The catch of year y is set from the data up to y − lag.</summary>
    int Lag { get; }

    /// <summary>That of the indices, which may be one less.</summary>
    int IndexLag => Lag;

    /// <summary>To be called for each year in turn.</summary>
    /// <param name="data">All that has been reported, up to the year less the lag.</param>
    Advised Advise(int year, Stock data, CancellationToken cancellation);
}
