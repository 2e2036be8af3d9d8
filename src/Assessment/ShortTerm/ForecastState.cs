using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.ShortTerm;

/// <summary>One fleet's biology in a year, by age.</summary>
/// <param name="LandedWeight">Null where it is that in the catch.</param>
internal sealed record FleetYear(double[] Weight, double[] FBeforeSpawning, double[] LandedShare, double[]? LandedWeight);

/// <summary>A year's biology, by age.</summary>
/// <param name="TableWeight">That of the data or their mean, which total biomass takes even where weight is modelled.</param>
internal sealed record ForecastBiology(
    double[] Weight, double[] TableWeight, double[] Maturity, double[] M, double[] MBeforeSpawning, FleetYear[] Fleets);

/// <summary>What one replicate meets as it enters a year.</summary>
/// <param name="ErrorsInN">On the log scale, as are those in F, by fleet and age, which are null where there are none.</param>
internal sealed record ForecastChance(ForecastBiology Biology, double Recruits, double[] ErrorsInN, double[][]? ErrorsInF);

/// <summary>One replicate of a short-term forecast in one year.</summary>
/// <param name="F">By fleet and age.</param>
/// <param name="MeanFAges">Counted from 0.</param>
internal sealed record ForecastState(double[] N, double[][] F, ForecastBiology Biology, Interval MeanFAges, bool HasPlusGroup)
{
    public double MeanF => MeanFAges.Values().Average(TotalF);

    /// <summary>Σ N·g·w·exp(−pm·M − Σ pf·F).</summary>
    public double Ssb => N.Select((n, a) => n * Biology.Maturity[a] * Biology.Weight[a] * Math.Exp(
        -Biology.MBeforeSpawning[a] * Biology.M[a] - F.Zip(Biology.Fleets, (f, fleet) => fleet.FBeforeSpawning[a] * f[a]).Sum())).Sum();

    public ForecastState Times(double k) => this with { F = [.. F.Select(fleet => Array.ConvertAll(fleet, f => k * f))] };

    /// <summary>Those that are <see cref="Forecasted"/> before the discards, and then each fleet's catch.</summary>
    public double[] Values() =>
    [
        MeanF, N[0], Ssb, N.Zip(Biology.TableWeight, (n, w) => n * w).Sum(), Yield(1, landed: false), Yield(1, landed: true),
        MeanFAges.Values().Average(a => F.Zip(Biology.Fleets, (f, fleet) => fleet.LandedShare[a] * f[a]).Sum()),
        .. F.Select((_, fleet) => Yield(1, landed: false, only: fleet)),
    ];

    /// <summary>The catch or the landings in weight, by Baranov's equation, at k times F.</summary>
    public double Yield(double k, bool landed, int? only = null)
    {
        double sum = 0;
        for (int a = 0; a < N.Length; a++)
        {
            double z = k * TotalF(a) + Biology.M[a], perF = z > 0 ? N[a] * (1 - Math.Exp(-z)) / z : 0;
            for (int f = only ?? 0; f <= (only ?? F.Length - 1); f++)
            {
                FleetYear fleet = Biology.Fleets[f];
                sum += perF * k * F[f][a] * (landed ? fleet.LandedShare[a] * (fleet.LandedWeight ?? fleet.Weight)[a] : fleet.Weight[a]);
            }
        }

        return sum;
    }

    /// <summary>The survivors have met this year's F but, by the ICES convention, the M of the year that they enter.</summary>
    /// <param name="selectivity">If given, F first becomes this times mean F.</param>
    public ForecastState Next(ForecastChance chance, double[]? selectivity)
    {
        ForecastState fished = selectivity is null ? this : this with { F = [Array.ConvertAll(selectivity, s => s * MeanF)] };
        var n = new double[N.Length];
        for (int a = 0; a < (HasPlusGroup ? n.Length : n.Length - 1); a++)
        {
            n[Math.Min(a + 1, n.Length - 1)] += N[a] * Math.Exp(-fished.TotalF(a) - chance.Biology.M[a]);
        }

        return this with
        {
            N = [chance.Recruits, .. n.Zip(chance.ErrorsInN, (alive, error) => alive * Math.Exp(error)).Skip(1)],
            F = chance.ErrorsInF is not { } errors
                ? fished.F : [.. F.Zip(errors, (own, steps) => own.Zip(steps, (f, e) => f * Math.Exp(e)).ToArray())],
            Biology = chance.Biology,
        };
    }

    private double TotalF(int age)
    {
        double sum = 0;
        foreach (double[] fleet in F) sum += fleet[age];
        return sum;
    }
}
