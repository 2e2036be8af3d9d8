using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Vpa;

/// <summary>The series that follow from a VPA's numbers and F.</summary>
internal static class VpaSeries
{
    /// <summary>
    /// Each <see cref="SeriesKind"/> in each year. The catch is the one observed, and predicted only where there is none.
    /// </summary>
    public static double[][] Of(Stock stock, CatchEquation equation, AgeYearTable n, AgeYearTable f)
    {
        double[][] series = [.. Enum.GetValues<SeriesKind>().Select(_ => new double[stock.Years.Count])];
        for (int y = 0, terminal = stock.LastCatchYear - stock.Years.First; y < stock.Years.Count; y++)
        {
            double ssb = 0;
            double biomass = 0;
            double meanF = 0;
            double caught = 0;
            for (int a = 0, ages = stock.PlusGroupRow(y) + 1; a < ages; a++)
            {
                double w = stock.Weight[a, y];
                double c = y <= terminal ? stock.Catch[a, y] : n[a, y] * equation.ShareCaught(f[a, y], stock.NaturalMortality[a, y]);
                ssb = ssb + n[a, y] * w * stock.Maturity[a, y];
                biomass = biomass + n[a, y] * w;
                meanF = meanF + f[a, y] / ages;
                caught = caught + (double.IsNaN(c) ? 0 : c * stock.WeightInCatch[a, y]);
            }

            ReadOnlySpan<double> year = [ssb, biomass, n[0, y], meanF, caught, caught / biomass];
            for (int kind = 0; kind < series.Length; kind++) series[kind][y] = year[kind];
        }

        return series;
    }

    /// <summary>Numbers and F that no search found, and that so have no likelihood, gradient or standard errors.</summary>
    public static Fit WithoutErrors(Stock stock, CatchEquation equation, AgeYearTable n, AgeYearTable f, ParameterEstimate[] parameters)
    {
        double[] none = [.. Enumerable.Repeat(double.NaN, stock.Years.Count)];
        return new Fit(
            Nll: double.NaN,
            new Convergence(Converged: true, LargestGradient: double.NaN, PositiveDefinite: false, Restarts: 0, [], PeaksSettled: true),
            parameters,
            [.. parameters.Select(_ => parameters.Select(_ => double.NaN).ToArray())],
            n,
            f,
            [.. Of(stock, equation, n, f).Select(estimate => new Series(estimate, none, none))]);
    }
}
