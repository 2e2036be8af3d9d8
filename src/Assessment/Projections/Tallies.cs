using ChubMackerel.Numerics;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Projections;

/// <summary>What a projection follows. </summary>
internal enum Projected
{
    Ssb,
    Biomass,
    Recruitment,
    Catch,
    MeanF,

    /// <summary>Only under a policy on one fleet.</summary>
    FleetCatch,

    /// <summary>This and the next only in a stock of two sexes.</summary>
    FemaleNumbers,
    MaleNumbers,
}

/// <summary>How much is kept of the spread between replicates.</summary>
internal enum Detail
{
    Means,

    /// <summary>Exact quantiles, which cannot be merged: one batch must hold all the replicates.</summary>
    Quantiles,

    Histograms,

    /// <summary>Means, and the sums of squares that give their errors.</summary>
    Errors,
}

/// <summary>One quantity in one year, over some replicates.</summary>
/// <param name="Quantiles">At <see cref="Probabilities"/>.</param>
internal sealed record Spread(double Sum, double[]? Quantiles, Histogram? Histogram)
{
    public static readonly double[] Probabilities = [0.05, 0.5, 0.95];

    /// <summary>The sum of squares, where errors are kept.</summary>
    public double? Squares { get; init; }

    public static Spread Of(ReadOnlySpan<double> values, Detail detail) => new(
        Vectors.Sum(values),
        detail == Detail.Quantiles ? Numerics.Summaries.Quantiles.OfMany(values, Probabilities) : null,
        detail == Detail.Histograms ? Histogram.Of(values) : null)
    {
        Squares = detail == Detail.Errors ? SumOfSquares(values) : null,
    };

    public static Spread Merge(Spread[] parts) => parts is [var only] ? only : new(
        parts.Sum(part => part.Sum), null, parts[0].Histogram is null ? null : Histogram.Merge([.. parts.Select(part => part.Histogram!)]))
    {
        Squares = parts[0].Squares is null ? null : parts.Sum(part => part.Squares),
    };

    public double Quantile(int i) => Quantiles?[i] ?? Histogram?.Quantile(Probabilities[i]) ?? double.NaN;

    private static double SumOfSquares(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values) sum += value * value;
        return sum;
    }
}

/// <summary>One policy over some replicates. The last index of each array is the year.</summary>
/// <param name="Spreads">
/// For each <see cref="Projected"/> quantity, with none for one that is not followed; then for each fleet's catch.
/// </param>
/// <param name="Above">For each level, the replicates whose SSB is above it.</param>
/// <param name="NotTaken">The replicates whose catch could not be taken.</param>
/// <param name="WithoutOwnPoints">The replicates that lack a reference point which the policy or a level names.</param>
internal sealed record PolicyTally(int Replicates, Spread[][] Spreads, int[][] Above, int[] NotTaken, int WithoutOwnPoints)
{
    public static readonly int FirstFleet = Enum.GetValues<Projected>().Length;

    /// <summary>In the order given, so that the sums are the same to the bit however the work was shared.</summary>
    public static PolicyTally Merge(PolicyTally[] parts) => new(
        parts.Sum(part => part.Replicates),
        [.. parts[0].Spreads.Select((years, q) => years.Select((_, y) => Spread.Merge([.. parts.Select(p => p.Spreads[q][y])])).ToArray())],
        [.. parts[0].Above.Select((years, level) => years.Select((_, y) => parts.Sum(part => part.Above[level][y])).ToArray())],
        [.. parts[0].NotTaken.Select((_, y) => parts.Sum(part => part.NotTaken[y]))],
        parts.Sum(part => part.WithoutOwnPoints));

    public double[] Mean(Projected quantity) => [.. Spreads[(int)quantity].Select(spread => spread.Sum / Replicates)];

    /// <summary>SD/√n, under <see cref="Detail.Errors"/>. A variance that is no more than rounding counts as 0.</summary>
    public double[] ErrorOfMean(Projected quantity) =>
    [
        .. from spread in Spreads[(int)quantity]
           let about = spread.Squares!.Value - spread.Sum * spread.Sum / Replicates
           select about > 1e-11 * spread.Squares ? Math.Sqrt(about / (Replicates - 1) / Replicates) : 0,
    ];

    public double[] Shares(int[] counts) => [.. counts.Select(count => (double)count / Replicates)];
}
