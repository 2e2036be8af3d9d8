using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.Diagnostics;

/// <summary>Tests of whether residuals are unbiased, independent and normal. Each p-value is NaN if there are too few for it.</summary>
/// <param name="Autocorrelation">Between a year and the next, pooled over the series.</param>
internal sealed record ResidualTests(
    int Count, double Mean, double Sd, double Autocorrelation, double BiasP, double AutocorrelationP, double NormalityP)
{
    private const int Fewest = 8;

    /// <param name="series">Each by year, with NaN for gaps: an index, or the catch at each age.</param>
    public static ResidualTests Of(double[][] series)
    {
        double[] all = [.. series.SelectMany(values => values).Where(double.IsFinite)];
        int n = all.Length;
        double mean = all.Mean(), sd = all.StandardDeviation();
        if (n < Fewest || !(sd > 0)) return new ResidualTests(n, mean, sd, double.NaN, double.NaN, double.NaN, double.NaN);

        // Student's t for the mean. Under independence, the mean product of standardised neighbours has mean −1/n and variance 1/pairs.
        double[] products =
        [
            .. series.SelectMany(values => values.Zip(values.Skip(1), (a, b) => (a - mean) * (b - mean) / (sd * sd)))
                .Where(double.IsFinite),
        ];
        double r = products.Mean();
        return new ResidualTests(
            n,
            mean,
            sd,
            r,
            2 * StudentT.CDF(0, 1, n - 1, -Math.Abs(mean) / sd * Math.Sqrt(n)),
            products.Length < Fewest ? double.NaN : 2 * Normal.CDF(0, 1, -Math.Abs(r + 1.0 / n) * Math.Sqrt(products.Length)),
            AndersonDarlingP([.. all.Select(x => (x - mean) / sd).Order()]));
    }

    /// <summary>The Anderson-Darling test with estimated mean and SD, by the usual approximation to its distribution.</summary>
    private static double AndersonDarlingP(double[] z)
    {
        int n = z.Length;
        double statistic =
            -n - Enumerable.Range(0, n).Average(i => (2 * i + 1) * Math.Log(Normal.CDF(0, 1, z[i]) * Normal.CDF(0, 1, -z[n - 1 - i])));
        double a = Math.Min(statistic * (1 + 0.75 / n + 2.25 / n / n), 100);
        return a switch
        {
            >= 0.6 => Math.Exp(1.2937 - 5.709 * a + 0.0186 * a * a),
            >= 0.34 => Math.Exp(0.9177 - 4.279 * a - 1.38 * a * a),
            >= 0.2 => 1 - Math.Exp(-8.318 + 42.796 * a - 59.938 * a * a),
            _ => 1 - Math.Exp(-13.436 + 101.14 * a - 223.73 * a * a),
        };
    }
}
