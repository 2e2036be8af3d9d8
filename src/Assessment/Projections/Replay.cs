using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Fishes each fleet and season as a forecast did: at its F, or at the F that takes its catch.</summary>
internal sealed class Replay
{
    /// <summary>The highest F of a fleet, per year. A catch that needs more is not taken.</summary>
    private const double HighestF = 20;

    private readonly Population population;
    private readonly Pack[][][] killed, killedWeight;

    public Replay(Population population)
    {
        this.population = population;
        (killed, killedWeight) = (ByGear(gear => gear.Killed), ByGear(gear => gear.KilledWeight));

        Pack[][][] ByGear(Func<Gear, double[]> valuesOf) =>
        [
            .. population.Outlooks[0].Forecast!.Gears.Select((fleets, s) => fleets.Select((gear, fleet) =>
                population.Filled(new Pack[gear.Killed.Length], outlook => valuesOf(outlook.Forecast!.Gears[s][fleet]))).ToArray()),
        ];
    }

    /// <summary>By season and fleet, in the year last fished.</summary>
    public Pack[][] F { get; private set; } = [];

    /// <summary>Returns a mask of the lanes in which some fleet's catch was not taken.</summary>
    /// <remarks>
    /// For catches, each F is scaled by its catch wanted over its catch taken until they agree, starting from the forecast's.
    /// </remarks>
    /// <param name="year">Counted from the first projected year.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Pack Fish(int year, bool byCatch)
    {
        F = ByFleet(forecast => forecast.F);
        Pack[][] wanted = byCatch ? ByFleet(forecast => forecast.Catch) : [];
        for (int round = 0; ; round++)
        {
            for (int s = 0; s < F.Length; s++) population.SetFishing(s, F[s], killed[s], killedWeight[s]);
            population.Fish(Pack.One);
            (Pack moved, Pack notTaken) = (Pack.Zero, Pack.Zero);
            for (int s = 0; s < wanted.Length; s++)
            {
                for (int fleet = 0; fleet < wanted[s].Length; fleet++)
                {
                    Pack perF = Packs.Dot(killedWeight[s][fleet], population.Exposure[s]) + Vector512.Create(1e-200);
                    Pack next = Vector512.Min(wanted[s][fleet] / perF, Vector512.Create(HighestF));
                    moved |= Vector512.GreaterThan(Vector512.Abs(next - F[s][fleet]), 1e-10 * next);
                    notTaken |= Vector512.GreaterThan(Vector512.Abs(F[s][fleet] * perF - wanted[s][fleet]), 1e-8 * wanted[s][fleet]);
                    F[s][fleet] = next;
                }
            }

            if (!CatchSolver.Any(moved) || round == 300) return notTaken;
        }

        Pack[][] ByFleet(Func<ForecastYear, double[][]> valuesOf) =>
            [
                .. killed.Select(
                    (fleets, s) => population.Filled(new Pack[fleets.Length], outlook => valuesOf(outlook.Forecast!.Years[year])[s])),
            ];
    }
}
