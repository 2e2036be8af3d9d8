using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Log weight and maturity as two processes that start from the last year with catch, and share their past years' shocks.</summary>
/// <param name="Abundance">The logarithms of past abundance. There are none if the processes do not follow it.</param>
internal sealed record BiologyProcess(AgeProcess Weight, AgeProcess Maturity, double[] LatestWeight, double[] LatestMaturity, double[] Abundance)
{
    /// <param name="years">Those that are fitted, counted from 0.</param>
    /// <param name="numbers">Null unless the processes are to follow abundance.</param>
    public static BiologyProcess Of(Stock stock, Interval years, AgeYearTable? numbers)
    {
        // Early years that all repeat one set of weights were filled in, and say nothing of how weights vary.
        int measured = years.Values().TakeWhile(year => stock.Weight.InYear(year).SequenceEqual(stock.Weight.InYear(years.First))).Last();
        if (years.Last - measured >= DensityDependence.FewestYears) years = years with { First = measured };
        double[] abundance = numbers is null ? [] : [.. years.Values().Select(year => DensityDependence.LogAbundance(numbers, year))];
        double[]? density = numbers is null ? null : [.. abundance.Select(x => x - abundance.Average())];
        int latest = stock.LastCatchYear - stock.Years.First;
        return new BiologyProcess(
            Fit(stock.Weight, Math.Log), Fit(stock.Maturity, share => share), [.. stock.Weight.InYear(latest)], [.. stock.Maturity.InYear(latest)], abundance);

        AgeProcess Fit(AgeYearTable table, Func<double, double> scale) => AgeProcess.Of(
            [.. table.Rows().Select(row => row[years.First..(years.Last + 1)].Select(scale).ToArray())],
            [.. table.InYear(latest).Select(scale)],
            hasCohorts: true,
            density);
    }

    public bool FollowsAbundance => Abundance.Length > 0;

    public BiologyProcess Drawn(RandomStream random) => this with { Weight = Weight.Drawn(random), Maturity = Maturity.Drawn(random) };

    /// <summary>x: the log of abundance, kept within those that were seen, less their mean.</summary>
    public double Density(double logAbundance) =>
        FollowsAbundance ? Math.Clamp(logAbundance, Abundance.Min(), Abundance.Max()) - Abundance.Average() : 0;

    /// <summary>An annual life table with the biology of the long run, without shocks.</summary>
    public LifeTable Settled(LifeTable mean, double logAbundance)
    {
        double density = Density(logAbundance);
        return mean.WithBiology(
            [.. LatestWeight.Select((weight, age) => weight * Math.Exp(Weight.ChangeInTheLongRun(age, density)))],
            [.. LatestMaturity.Select((share, age) => Math.Clamp(share + Maturity.ChangeInTheLongRun(age, density), 0, 1))]);
    }
}
