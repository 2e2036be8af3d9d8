using System.Runtime.Intrinsics;
using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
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

    /// <summary>A <see cref="BiologyProcess"/>.</summary>
    Process,

    /// <summary>The same, following abundance too.</summary>
    DensityProcess,

    /// <summary>The tables that the model takes as processes go on as such, and the others are the mean of a period.</summary>
    Model,
}

/// <summary>Weight and maturity that change during a projection: drawn from some years, set by density, or a process.</summary>
internal sealed record FutureBiology(BiologyYear[] Years, DensityDependence? Density)
{
    public BiologyProcess? Process { get; init; }

    public ModelledFuture[] Modelled { get; init; } = [];

    /// <summary>Whether the years are taken one after another, and not at random.</summary>
    public bool IsInOrder { get; init; }

    /// <param name="years">Counted from 0.</param>
    public static FutureBiology? Of(BiologyRule rule, Stock stock, AgeYearTable numbers, Interval years) => rule switch
    {
        BiologyRule.Mean or BiologyRule.Model => null,
        BiologyRule.Resampled => new([.. years.Values().Select(year => BiologyYear.Of(stock, year))], Density: null),
        BiologyRule.DensityDependent => new([], DensityDependence.Of(stock, numbers, years)),
        _ => new([], Density: null) { Process = BiologyProcess.Of(stock, years, rule == BiologyRule.DensityProcess ? numbers : null) },
    };

    /// <summary>An annual life table with the biology of the long run at a log abundance; null if abundance does not change it.</summary>
    public Func<LifeTable, double, LifeTable>? AtAbundance() =>
        Density is not null ? Density.Settled : Process is { Seen: not null } ? Process.Settled : null;
}

/// <summary>A modelled table in one replicate.</summary>
/// <param name="Estimated">By age, from the last year with catch to the model's last.</param>
internal sealed record ModelledFuture(FieldProcess Process, double[][] Estimated)
{
    /// <summary>From the first projected year.</summary>
    public IEnumerable<double[]> Path(int years, RandomStream random)
    {
        double[] values = Estimated[0];
        for (int year = 1; year <= years; year++)
        {
            yield return values = year < Estimated.Length ? Estimated[year] : Process.Next(values, random);
        }
    }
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

    /// <param name="years">Those that are regressed, counted from 0.</param>
    public static DensityDependence Of(Stock stock, AgeYearTable numbers, Interval years)
    {
        double[] logAbundance = [.. years.Values().Select(LogAbundanceIn)];
        int latest = stock.LastCatchYear - stock.Years.First;
        return new DensityDependence(ByAge(stock.Weight), ByAge(stock.Maturity));

        double LogAbundanceIn(int year) => LogAbundance(numbers, year);

        Regression[] ByAge(AgeYearTable table) =>
        [
            .. table.Rows().Select(
                row => Regression.Of(logAbundance, row[years.First..(years.Last + 1)]).From(LogAbundanceIn(latest), row[latest])),
        ];
    }

    public static double LogAbundance(AgeYearTable numbers, int year) => Math.Log(numbers.InYear(year).Skip(1).Sum());

    public static Pack LogAbundance(Pack[] numbers)
    {
        Pack abundance = Vector512.Create(1e-300);
        for (int age = 1; age < numbers.Length; age++) abundance += numbers[age];
        Packs.Log(abundance, out Pack log);
        return log;
    }

    /// <param name="yearsOn">From the last year with catch.</param>
    public void Apply(Pack[] numbers, int yearsOn, Pack[] weight, Pack[] fecundity)
    {
        Pack logAbundance = LogAbundance(numbers);
        for (int age = 0; age < numbers.Length; age++)
        {
            weight[age] = Weight[age].At(logAbundance, yearsOn);
            fecundity[age] = weight[age] * Maturity[age].At(logAbundance, yearsOn);
        }
    }

    /// <summary>An annual life table with the biology that an abundance gives in the long run.</summary>
    public LifeTable Settled(LifeTable mean, double logAbundance) => mean.WithBiology(
        [.. Weight.Select(line => line.InTheLongRun(logAbundance))], [.. Maturity.Select(line => line.InTheLongRun(logAbundance))]);
}

/// <summary>
/// A least-squares line, and a deviation from it that dies away: k years on, y = intercept + slope·x + persistence^k · deviation.
/// Predictions are kept within the range of the values seen.
/// </summary>
internal sealed record Regression(double Intercept, double Slope, double RSquared, double Lowest, double Highest)
{
    private const double MostPersistence = 0.99;

    /// <summary>The share of a residual that was left a year later, by least squares, from 0 to below 1.</summary>
    public double Persistence { get; init; }

    /// <summary>The residual of the last year that was observed.</summary>
    public double Deviation { get; init; }

    /// <param name="y">In consecutive years.</param>
    public static Regression Of(double[] x, double[] y)
    {
        if (y.Min() == y.Max()) return new Regression(y[0], 0, double.NaN, y[0], y[0]);
        (double intercept, double slope) = x.Min() == x.Max() ? (y.Average(), 0) : MathNet.Numerics.Fit.Line(x, y);
        double[] residuals = [.. y.Select((value, t) => value - intercept - slope * x[t])];
        double carried = residuals.Zip(residuals.Skip(1), (before, now) => before * now).Sum() / residuals.SkipLast(1).Sum(e => e * e);
        return new Regression(intercept, slope, Math.Pow(Correlation.Pearson(x, y), 2), y.Min(), y.Max())
        {
            Persistence = carried > 0 ? Math.Min(carried, MostPersistence) : 0,
        };
    }

    /// <summary>The same line, to be approached from the last observation.</summary>
    public Regression From(double x, double y) =>
        this with { Deviation = y - Intercept - Slope * x, Lowest = Math.Min(Lowest, y), Highest = Math.Max(Highest, y) };

    public Pack At(Pack x, int yearsOn) => Vector512.Clamp(
        Vector512.Create(Intercept + Math.Pow(Persistence, yearsOn) * Deviation) + Slope * x,
        Vector512.Create(Lowest),
        Vector512.Create(Highest));

    public double InTheLongRun(double x) => Math.Clamp(Intercept + Slope * x, Lowest, Highest);
}
