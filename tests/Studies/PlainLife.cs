using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Tests.Studies;

/// <summary>A stock-recruit curve, under the name that results.json gives it.</summary>
internal sealed record PlainCurve(string Shape, double Alpha, double Beta, double Gamma)
{
    public double Recruits(double ssb) => Shape switch
    {
        "hockey-stick" => Alpha * Math.Min(ssb, Beta),
        "beverton-holt" => Alpha * ssb / (1 + Beta * ssb),
        "shepherd" => Alpha * ssb / (1 + Math.Pow(Beta * ssb, Gamma)),
        _ => Alpha * ssb * Math.Exp(-Beta * ssb),
    };
}

/// <summary>
/// A year's biology at age. This and the other plain classes state the advice a second time, from docs/advice.md and docs/simulation.md,
/// in scalar loops. They take data, estimates and random numbers from the product, and none of its equations.
/// </summary>
internal sealed record PlainLife(
    double[] M, double[] Weight, double[] CatchWeight, double[] Maturity, double[] FBefore, double[] MBefore,
    bool HasPlusGroup, bool IsPope)
{
    public int Ages => M.Length;

    public static PlainLife MeanOf(Stock stock, int[] years, bool isPope)
    {
        return new PlainLife(
            Mean(stock.NaturalMortality),
            Mean(stock.Weight),
            Mean(stock.CatchWeight ?? stock.Weight),
            Mean(stock.Maturity),
            Mean(stock.FBeforeSpawning),
            Mean(stock.MBeforeSpawning),
            stock.HasPlusGroup,
            isPope);

        double[] Mean(AgeYearTable table) =>
            [.. Enumerable.Range(0, stock.Ages.Count).Select(a => years.Average(year => table?[a, year - stock.Years.First] ?? 0))];
    }

    /// <summary>The catch's weights keep their ratio to the stock's.</summary>
    public PlainLife With(double[] weight, double[] maturity) =>
        this with { Weight = weight, Maturity = maturity, CatchWeight = [.. weight.Select((w, a) => w * CatchWeight[a] / Weight[a])] };

    public double SsbOfOne(int a, double f) => Weight[a] * Maturity[a] * Math.Exp(-FBefore[a] * f - MBefore[a] * M[a]);

    public double YieldOfOne(int a, double f) =>
        CatchWeight[a] * (IsPope ? (1 - Math.Exp(-f)) * Math.Exp(-M[a] / 2) : f / (f + M[a]) * (1 - Math.Exp(-f - M[a])));

    /// <summary>One recruit followed until nothing is left of it. The last is its number, summed over the years after its first.</summary>
    public (double Ssb, double Yield, double Older) PerRecruit(double[] f, double multiple)
    {
        (double ssb, double yield, double older, double alive) = (0, 0, 0, 1);
        for (int a = 0; a < Ages; a++)
        {
            double rate = multiple * f[a], survival = Math.Exp(-rate - M[a]), years = alive;
            for (double left = alive * survival; a == Ages - 1 && HasPlusGroup && left > 1e-17 * alive; left *= survival) years += left;
            ssb += years * SsbOfOne(a, rate);
            yield += years * YieldOfOne(a, rate);
            older += a > 0 ? years : 0;
            alive *= survival;
        }

        return (ssb, yield, older);
    }
}
