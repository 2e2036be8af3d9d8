using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.ReferencePoints;

/// <summary>What one recruit gives over its life.</summary>
/// <param name="Spr">Spawning biomass per recruit.</param>
/// <param name="Ypr">Yield per recruit.</param>
/// <param name="Biomass">Total biomass per recruit, at the start of the year.</param>
internal readonly record struct PerRecruit(double Spr, double Ypr, double Biomass)
{
    /// <summary>
    /// Follows a recruit through the seasons at a multiple of current F. Its survivors at an age have met the mortality of all younger
    /// ages, and the plus group's year repeats for ever, which divides it by 1 − exp(−Z).
    /// </summary>
    public static PerRecruit At(LifeTable life, double multiple)
    {
        if (life is { Seasons: [{ Duration: 1 } year], Settlements: [{ Cell: 0, Season: 0, Share: 1 }], Delay: null }
            && life.Equation == CatchEquation.Baranov)
        {
            return OfPlainYear(life, year, multiple);
        }

        double spr = 0;
        double ypr = 0;
        double biomass = 0;
        foreach (Settlement settlement in life.Settlements)
        {
            double n = settlement.Share;
            int plusGroup = (settlement.Cell / life.Ages + 1) * life.Ages - 1;
            for (int cell = settlement.Cell; cell <= plusGroup; cell++)
            {
                if (cell == plusGroup && life.HasPlusGroup)
                {
                    n /= 1 - Math.Exp(-life.Seasons.Sum(s => (s.M[plusGroup] + multiple * s.F[plusGroup]) * s.Duration));
                }

                for (int s = cell == settlement.Cell ? settlement.Season : 0; s < life.Seasons.Length; s++)
                {
                    Season season = life.Seasons[s];
                    (double f, double m) = (multiple * season.F[cell], season.M[cell]);
                    if (s == 0) biomass += n * life.Weight[cell];
                    double spawners = life.Delay is { } delay ? n * Math.Exp(-f * delay.OfF[cell] - m * delay.OfM[cell]) : n;
                    if (s == life.SpawningSeason) spr += spawners * life.Fecundity[cell];
                    ypr += n * season.CatchWeight[cell] * life.Equation.ShareCaught(f * season.Duration, m * season.Duration);
                    n *= Math.Exp(-(f + m) * season.Duration);
                }
            }
        }

        return new PerRecruit(spr, ypr, biomass);
    }

    /// <summary>
    /// The same to the bit for the usual annual stock, with one exponential for each age. Replicates need millions of these.
    /// </summary>
    private static PerRecruit OfPlainYear(LifeTable life, Season year, double multiple)
    {
        double spr = 0;
        double ypr = 0;
        double biomass = 0;
        double n = 1;
        for (int age = 0; age < life.Ages; age++)
        {
            double f = multiple * year.F[age];
            double z = f + year.M[age];
            double survival = Math.Exp(-z);
            if (age == life.Ages - 1 && life.HasPlusGroup) n /= 1 - survival;
            biomass += n * life.Weight[age];
            spr += n * life.Fecundity[age];
            ypr += n * year.CatchWeight[age] * (f == 0 ? 0 : f / z * (1 - survival));
            n *= survival;
        }

        return new PerRecruit(spr, ypr, biomass);
    }
}
