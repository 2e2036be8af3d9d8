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
        using var held = new HeldSam(stock, settings, estimates, withAllBiology: true, cancellation);
        Estimates means = Scaled(estimates, held.Structure, firstYear: 0, Uncertainty.BiasFactors(held.AtMode()));

        // The factors are those of exponentials. Maturity is none, and stays at its mode.
        TrueTable[] biology =
            [.. means.Further.Biology.Zip(estimates.Further.Biology, (mean, mode) => mean.Table == BiologyTable.Maturity ? mode : mean)];
        return means with { Further = means.Further with { Biology = biology } };
    }

    public static Func<RandomStream, Estimates> Joint(
        Stock stock, SamSettings settings, Fit fit, DrawnYears years, CancellationToken cancellation)
    {
        Estimates centre = fit.Estimates();
        using var held = new HeldSam(stock, settings, centre, withAllBiology: true, cancellation);
        SamStructure structure = held.Structure;
        int end = stock.Years.Count + structure.YearsBeyond;
        int firstYear = years.WithHistory ? 0 : years.First;
        Func<RandomStream, (double[], double[])> draw = Uncertainty.JointErrors(
            held.AtMode(),
            fit.ErrorsOnLinkScale(),
            count: (end - firstYear) * structure.Layout.PerYear,
            drawnFirst: (end - years.First) * structure.Layout.PerYear);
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
        AgeYearTable[] fleetF = [.. estimates.FleetF().Select((f, fleet) => Scale(f, age => structure.FStateAt(fleet, age)))];
        return estimates with
        {
            Numbers = Scale(estimates.Numbers, StateLayout.OfNumbers),
            F = AgeYearTable.Sum(fleetF),
            Further = estimates.Further.IsEmpty
                ? estimates.Further
                : new(fleetF.Length > 1 ? fleetF : [], [.. estimates.Further.Biology.Select(ScaleBiology)]),
        };

        // It is the odds of maturity that are scaled.
        TrueTable ScaleBiology(TrueTable one, int table)
        {
            AgeYearTable scaled = Scale(one.Values, age => structure.Layout.OfBiology(table, age));
            return one with
            {
                Values = one.Table == BiologyTable.Maturity ? scaled.Zip(one.Values, (moved, p) => moved / (moved + 1 - p)) : scaled,
            };
        }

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
