using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Projections;

/// <summary>What one unit of a fleet's F kills in each cell, in numbers (its selectivity) and in weight.</summary>
internal sealed record Gear(double[] Killed, double[] KilledWeight)
{
    /// <summary>A season in which some fleets fish, each at its own F.</summary>
    public static Season Together(double duration, double[] m, IEnumerable<(double F, Gear Gear)> fleets)
    {
        (var f, var yield) = (new double[m.Length], new double[m.Length]);
        foreach ((double rate, Gear gear) in fleets)
        {
            for (int cell = 0; cell < f.Length; cell++)
            {
                (f[cell], yield[cell]) = (f[cell] + rate * gear.Killed[cell], yield[cell] + rate * gear.KilledWeight[cell]);
            }
        }

        return new Season(duration, m, f, [.. yield.Zip(f, (weight, rate) => rate > 0 ? weight / rate : 0)]);
    }
}

/// <summary>Each by season and fleet.</summary>
internal sealed record ForecastYear(double[][] F, double[][] Catch);

/// <summary>Another program's forecast, from the first projected year, which a policy can replay.</summary>
/// <param name="Gears">By season and fleet.</param>
internal sealed record Forecast(Gear[][] Gears, ForecastYear[] Years);
