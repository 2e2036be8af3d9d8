using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Simulation;

internal static class TrueSeries
{
    /// <summary>One of <see cref="SimulationUnit.Quantities"/>, by year.</summary>
    public static double[] Series(this SimulatedStock truth, SeriesKind kind) =>
    [
        .. Enumerable.Range(0, truth.Numbers.Years).Select(year => kind switch
        {
            SeriesKind.Ssb => truth.Stock.Ssb(year, truth.Numbers, truth.F),
            SeriesKind.Recruitment => truth.Numbers[0, year],
            _ => truth.Stock.MeanF(year, truth.F),
        }),
    ];
}
