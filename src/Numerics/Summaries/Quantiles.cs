using MathNet.Numerics.Statistics;

namespace ChubMackerel.Numerics.Summaries;

/// <summary>Exact quantiles, linear between order statistics (R's default).</summary>
internal static class Quantiles
{
    public static double[] Of(IEnumerable<double> values, params double[] probabilities) => InPlace([.. values], probabilities);

    /// <summary>Leaves the values in another order.</summary>
    public static double[] InPlace(double[] values, double[] probabilities) =>
        [.. probabilities.Select(p => ArrayStatistics.QuantileCustomInplace(values, p, QuantileDefinition.R7))];
}
