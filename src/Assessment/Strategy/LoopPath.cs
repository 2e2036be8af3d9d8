using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;

namespace ChubMackerel.Assessment.Strategy;

/// <summary>What one replicate is scored against: its own true values. Fmsy and SSBmsy are NaN if it has no MSY.</summary>
/// <param name="FMsy">A multiple of its current F.</param>
/// <param name="HasAll">Whether it has every point that the fit has, among those that are named.</param>
internal sealed record TruePoints(double RiskLevel, double FMsy, double SsbMsy, bool HasAll = true)
{
    public double[] OtherLevels { get; init; } = [];

    /// <param name="number">0 is the risk level.</param>
    public double Level(int number) => number == 0 ? RiskLevel : OtherLevels[number - 1];
}

/// <summary>One replicate, by year.</summary>
/// <param name="Multiple">The true F, as a multiple of current F.</param>
/// <param name="ExpectedSsb">What the manager took the year's SSB to be; NaN before the first advice, and after a failure.</param>
internal sealed record LoopPath(
    double[] Ssb, double[] Catch, double[] MeanF, double[] Multiple, double[] Advice, double[] ExpectedSsb, bool[] NotTaken,
    TruePoints Points)
{
    public double[] Recruits { get; init; } = [];

    /// <summary>The catch of each of several fleets.</summary>
    public double[][] ByFleet { get; init; } = [];

    public static LoopPath Empty(int years, Outlook outlook, Amount[] levels)
    {
        return new LoopPath(
            new double[years],
            new double[years],
            new double[years],
            new double[years],
            new double[years],
            new double[years],
            new bool[years],
            new TruePoints(levels[0].In(outlook.ReferenceValues), Own(Amount.FMsy), Own(Amount.SsbMsy), HasAll: outlook.Lacks.Length == 0)
            {
                OtherLevels = levels is [_] ? [] : [.. levels[1..].Select(level => level.In(outlook.ReferenceValues))],
            })
        {
            Recruits = new double[years],
            ByFleet = Array.ConvertAll(outlook.Life.Fleets, _ => new double[years]),
        };

        double Own(string name) => outlook.Lacks.Contains(name) ? double.NaN : outlook.ReferenceValues.GetValueOrDefault(name, double.NaN);
    }
}
