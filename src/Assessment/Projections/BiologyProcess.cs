using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Projections;

/// <summary>
/// Log weight and maturity as two processes that start from the last year with catch, and share their past years' shocks.
/// </summary>
/// <param name="Seen">Null if the processes do not follow abundance.</param>
internal sealed record BiologyProcess(
    AgeProcess Weight, AgeProcess Maturity, double[] LatestWeight, double[] LatestMaturity, PastAbundance? Seen)
{
    /// <param name="years">Those that are fitted, counted from 0.</param>
    /// <param name="numbers">Null unless the processes are to follow abundance.</param>
    public static BiologyProcess Of(Stock stock, Interval years, AgeYearTable? numbers)
    {
        // Early years that all repeat one set of weights were filled in, and say nothing of how weights vary.
        int measured = years.Values().TakeWhile(year => stock.Weight.InYear(year).SequenceEqual(stock.Weight.InYear(years.First))).Last();
        if (years.Last - measured >= DensityDependence.FewestYears) years = years with { First = measured };
        double[] abundance = numbers is null ? [] : [.. years.Values().Select(year => DensityDependence.LogAbundance(numbers, year))];
        PastAbundance? seen = abundance is [] ? null : new(abundance.Min(), abundance.Average(), abundance.Max());
        double[]? density = seen is null ? null : [.. abundance.Select(x => x - seen.Mean)];
        int latest = stock.LastCatchYear - stock.Years.First;
        return new BiologyProcess(
            Fit(stock.Weight, Math.Log),
            Fit(stock.Maturity, share => share),
            [.. stock.Weight.InYear(latest)],
            [.. stock.Maturity.InYear(latest)],
            seen);

        AgeProcess Fit(AgeYearTable table, Func<double, double> scale) => AgeProcess.Of(
            [.. table.Rows().Select(row => row[years.First..(years.Last + 1)].Select(scale).ToArray())],
            [.. table.InYear(latest).Select(scale)],
            hasCohorts: true,
            density);
    }

    public BiologyProcess Drawn(RandomStream random) => this with { Weight = Weight.Drawn(random), Maturity = Maturity.Drawn(random) };

    /// <summary>Unfished SSB per recruit in the long run at a steady abundance, over that of the latest biology, less 1.</summary>
    public double Spr0Change(LifeTable life, double logAbundance) =>
        PerRecruit.At(Settled(life, logAbundance), 0).Spr / PerRecruit.At(life.WithBiology(LatestWeight, LatestMaturity), 0).Spr - 1;

    /// <summary>An annual life table with the biology of the long run, without shocks.</summary>
    public LifeTable Settled(LifeTable mean, double logAbundance)
    {
        double density = Seen is null ? 0 : Math.Clamp(logAbundance, Seen.Lowest, Seen.Highest) - Seen.Mean;
        return mean.WithBiology(
            [.. LatestWeight.Select((weight, age) => weight * Math.Exp(Weight.ChangeInTheLongRun(age, density)))],
            [.. LatestMaturity.Select((share, age) => Math.Clamp(share + Maturity.ChangeInTheLongRun(age, density), 0, 1))]);
    }
}

/// <summary>The logarithms of the abundances that were fitted. A future one counts only within their range.</summary>
internal sealed record PastAbundance(double Lowest, double Mean, double Highest);
