using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

internal enum BiologyRule
{
    /// <summary>The mean of a period.</summary>
    Mean,

    /// <summary>Each year takes the weight and maturity of one past year, drawn at random.</summary>
    Resampled,

    DensityDependent,
}

/// <summary>Weight and maturity that change during a projection: either drawn from some years, or set by density.</summary>
internal sealed record FutureBiology(BiologyYear[] Years, DensityDependence? Density)
{
    /// <param name="years">Counted from 0.</param>
    public static FutureBiology? Of(BiologyRule rule, Stock stock, AgeYearTable numbers, Interval years) => rule switch
    {
        BiologyRule.Mean => null,
        BiologyRule.Resampled => new([.. years.Values().Select(year => BiologyYear.Of(stock, year))], null),
        _ => new([], DensityDependence.Of(stock, numbers, years)),
    };
}

internal sealed record BiologyYear(double[] Weight, double[] Fecundity)
{
    public static BiologyYear Of(Stock stock, int year) =>
        new([.. stock.Weight.InYear(year)], [.. stock.Weight.InYear(year).Zip(stock.Maturity.InYear(year), (w, g) => w * g)]);
}

/// <summary>
/// Weight and maturity at each age, regressed on the log of abundance. Abundance is the number of fish older than the recruits, since
/// the recruits themselves depend on that year's weights through SSB.
/// </summary>
internal sealed record DensityDependence(Regression[] Weight, Regression[] Maturity)
{
    public const int FewestYears = 5;

    public static DensityDependence Of(Stock stock, AgeYearTable numbers, Interval years)
    {
        double[] logAbundance = [.. years.Values().Select(year => Math.Log(numbers.InYear(year).Skip(1).Sum()))];
        return new DensityDependence(ByAge(stock.Weight), ByAge(stock.Maturity));

        Regression[] ByAge(AgeYearTable table) =>
            [.. table.Rows().Select(row => Regression.Of(logAbundance, row[years.First..(years.Last + 1)]))];
    }

    public void Apply(Pack[] numbers, Pack[] weight, Pack[] fecundity)
    {
        Pack abundance = Vector512.Create(1e-300);
        for (int age = 1; age < numbers.Length; age++) abundance += numbers[age];
        Packs.Log(abundance, out Pack logAbundance);
        for (int age = 0; age < numbers.Length; age++)
        {
            weight[age] = Weight[age].At(logAbundance);
            fecundity[age] = weight[age] * Maturity[age].At(logAbundance);
        }
    }
}

/// <summary>A least-squares line, whose predictions are kept within the range of the values that it was fitted to.</summary>
internal sealed record Regression(double Intercept, double Slope, double RSquared, double Lowest, double Highest)
{
    public static Regression Of(double[] x, double[] y)
    {
        if (y.Min() == y.Max() || x.Min() == x.Max()) return new Regression(y.Average(), 0, double.NaN, y.Min(), y.Max());
        (double intercept, double slope) = Fit.Line(x, y);
        return new Regression(intercept, slope, Math.Pow(Correlation.Pearson(x, y), 2), y.Min(), y.Max());
    }

    public Pack At(Pack x) => Vector512.Clamp(Vector512.Create(Intercept) + Slope * x, Vector512.Create(Lowest), Vector512.Create(Highest));
}
