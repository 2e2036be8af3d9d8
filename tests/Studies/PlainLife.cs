using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Tests.Studies;

/// <summary>
/// A year's biology at age. This and the other plain classes state the advice a second time, from docs/advice.md and docs/simulation.md,
/// in scalar loops. They take data, estimates and random numbers from the product, and none of its equations.
/// </summary>
internal sealed record PlainLife(
    double[] M, double[] Weight, double[] CatchWeight, double[] Maturity, double[] FBefore, double[] MBefore,
    bool HasPlusGroup, bool IsPope)
{
    /// <summary>Each fleet's part of F, weight in the catch and share of F before spawning, by age.</summary>
    public (double[] Share, double[] Weight, double[] FBefore)[] Fleets { get; init; } = [];

    public int Ages => M.Length;

    /// <param name="fleetF">By fleet and age, if there are several.</param>
    public static PlainLife MeanOf(Stock stock, int[] years, bool isPope, double[][] fleetF)
    {
        PlainLife life = new PlainLife(
            Mean(stock.NaturalMortality),
            Mean(stock.Weight),
            Mean(stock.CatchWeight ?? stock.Weight),
            Mean(stock.Maturity),
            Mean(stock.FBeforeSpawning),
            Mean(stock.MBeforeSpawning),
            stock.HasPlusGroup,
            isPope);
        return fleetF is [] ? life : (life with
        {
            Fleets =
            [
                .. fleetF.Zip(stock.Fleets, (f, own) => (
                    f.Select((rate, a) => rate / fleetF.Sum(other => other[a])).ToArray(),
                    own.Weight is null ? life.CatchWeight : Mean(own.Weight),
                    own.FBeforeSpawning is null ? life.FBefore : Mean(own.FBeforeSpawning))),
            ],
        }).Mixed([.. fleetF.Select(_ => 1.0)]);

        double[] Mean(AgeYearTable table) =>
            [.. Enumerable.Range(0, stock.Ages.Count).Select(a => years.Average(year => table?[a, year - stock.Years.First] ?? 0))];
    }

    /// <summary>The catch's weights keep their ratio to the stock's.</summary>
    public PlainLife With(double[] weight, double[] maturity) => this with
    {
        Weight = weight,
        Maturity = maturity,
        CatchWeight = [.. weight.Select((w, a) => w * CatchWeight[a] / Weight[a])],
        Fleets = [.. Fleets.Select(fleet => fleet with { Weight = [.. weight.Select((w, a) => w * fleet.Weight[a] / Weight[a])] })],
    };

    /// <summary>The multiple of all the F at an age, when each fleet has its own.</summary>
    public double Factor(double[] multiples, int a) => Fleets.Zip(multiples, (fleet, k) => k * fleet.Share[a]).Sum();

    /// <summary>The fleets' weights and shares before spawning, averaged by their F.</summary>
    public PlainLife Mixed(double[] multiples)
    {
        return this with { CatchWeight = Mean((f, a) => Fleets[f].Weight[a]), FBefore = Mean((f, a) => Fleets[f].FBefore[a]) };

        double[] Mean(Func<int, int, double> of) =>
            [.. M.Select((_, a) => multiples.Select((k, f) => k * Fleets[f].Share[a] * of(f, a)).Sum() / (Factor(multiples, a) + 1e-300))];
    }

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
