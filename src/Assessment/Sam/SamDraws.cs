using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Laplace;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Assessment.Sam;

/// <summary>The SAM's states as a distribution about their mode, by the Laplace approximation.</summary>
internal static class SamDraws
{
    public static Estimates BiasCorrected(Stock stock, SamSettings settings, Estimates estimates, CancellationToken cancellation)
    {
        using var held = new HeldSam(stock, settings, estimates, cancellation);
        return Scaled(estimates, SamStructure.Of(stock, settings), firstYear: 0, Uncertainty.BiasFactors(held.AtMode()));
    }

    public static Func<RandomStream, Estimates> Joint(
        Stock stock, SamSettings settings, Fit fit, DrawnYears years, CancellationToken cancellation)
    {
        Estimates centre = fit.Estimates();
        SamStructure structure = SamStructure.Of(stock, settings);
        using var held = new HeldSam(stock, settings, centre, cancellation);
        int firstYear = years.WithHistory ? 0 : years.First;
        Func<RandomStream, (double[], double[])> draw = Uncertainty.JointErrors(
            held.AtMode(),
            fit.ErrorsOnLinkScale(),
            count: (stock.Years.Count - firstYear) * structure.Layout.PerYear,
            drawnFirst: (stock.Years.Count - years.First) * structure.Layout.PerYear);
        return random =>
        {
            (double[] ofParameters, double[] ofStates) = draw(random);
            ParameterValue[] moved = fit.MovedBy(ofParameters);
            return Scaled(centre, structure, firstYear, Array.ConvertAll(ofStates, Math.Exp)) with
            {
                Parameters = settings.Ties.Length == 0
                    ? moved
                    : [.. moved.Select(p => p with { Value = ParameterValue.In(moved, settings.LeaderOf(p.Parameter))!.Value })],
            };
        };
    }

    /// <param name="factors">For each state, from a year on.</param>
    private static Estimates Scaled(Estimates estimates, SamStructure structure, int firstYear, double[] factors)
    {
        return estimates with
        {
            Numbers = Scale(estimates.Numbers, StateLayout.OfNumbers),
            F = Scale(estimates.F, structure.FStateAt),
        };

        AgeYearTable Scale(AgeYearTable table, Func<int, int> stateOf)
        {
            double[] values = [.. table.Values];
            for (int age = 0; age < table.Ages; age++)
            {
                for (int year = firstYear; year < table.Years && table[age, year] > 0; year++)
                {
                    values[age * table.Years + year] *= factors[structure.Layout.In(year - firstYear, stateOf(age))];
                }
            }

            return table with { Values = values };
        }
    }
}
