using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Simulation;

internal static class TrueSeries
{
    /// <summary>One of <see cref="SimulationUnit.Quantities"/>, by year.</summary>
    public static double[] Series(this SimulatedStock truth, SeriesKind kind)
    {
        Stock shown = truth.Stock.AsEstimated(truth.Further);
        return
        [
            .. Enumerable.Range(0, truth.Numbers.Years).Select(year => kind switch
            {
                SeriesKind.Ssb => shown.Ssb(year, truth.Numbers, truth.F),
                SeriesKind.Recruitment => truth.Numbers[0, year],
                _ => shown.MeanF(year, truth.F),
            }),
        ];
    }

    public static double[] MeanFOf(this SimulatedStock truth, int fleet) =>
        [.. Enumerable.Range(0, truth.Numbers.Years).Select(year => truth.Stock.MeanF(year, truth.Further.FleetF[fleet]))];
}
