using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Finds each fleet's multiple of its current F at which all take their own catches together.</summary>
/// <remarks>
/// As for one fleet, a total beyond what unlimited F would take becomes 99% of that, and no F passes the highest. A fleet that is held
/// there falls short, and the others still take theirs. Each multiple is scaled by its catch wanted over its catch taken until they agree,
/// and every third step is lengthened by Aitken's rule.
/// </remarks>
internal static class FleetSolver
{
    private const int MostRounds = 3000, MostHastened = 300;

    /// <summary>Leaves the population fished, and returns a mask of the lanes in which some fleet's catch was not taken.</summary>
    /// <param name="highestF">Of any one fleet.</param>
    /// <param name="shares">Of the total. A fleet with NaN keeps current F.</param>
    public static Pack Take(Population population, Pack total, double[] shares, Pack[] multiples, double highestF = CatchSolver.HighestF)
    {
        int[] bound = [.. Enumerable.Range(0, shares.Length).Where(fleet => shares[fleet] > 0)];
        Pack highest = Vector512.Create(CatchSolver.HighestF) / population.LargestF;
        for (int fleet = 0; fleet < shares.Length; fleet++)
        {
            multiples[fleet] = shares[fleet] > 0 ? CatchSolver.Unlimited * highest : shares[fleet] == 0 ? Pack.Zero : Pack.One;
        }

        population.FishFleets(multiples);
        Pack everything = bound.Aggregate(Pack.Zero, (sum, fleet) => sum + Caught(fleet));
        Pack goal = Vector512.ConditionalSelect(Vector512.GreaterThan(total, everything), CatchSolver.MostTaken * everything, total);
        Pack open = Vector512.GreaterThan(goal, Pack.Zero);
        Pack[] steps = new Pack[shares.Length], last = new Pack[shares.Length], most = [.. shares.Select((_, fleet) => Most(fleet))];
        foreach (int fleet in bound) multiples[fleet] = open & Vector512.Min(Pack.One, most[fleet]);
        for (int round = 0; ; round++)
        {
            population.FishFleets(multiples);
            (Pack moving, Pack along, Pack before) = (Pack.Zero, Pack.Zero, Vector512.Create(1e-300));
            foreach (int fleet in bound)
            {
                Pack needed = shares[fleet] * goal / (population.CatchPerMultiple(fleet) + Vector512.Create(1e-250));
                Packs.Log(Vector512.Min(needed, most[fleet]) / multiples[fleet], out steps[fleet]);
                moving |= Vector512.GreaterThan(Vector512.Abs(steps[fleet]), Vector512.Create(1e-11));
                (along, before) = (along + steps[fleet] * last[fleet], before + last[fleet] * last[fleet]);
            }

            open &= moving;
            if (!CatchSolver.Any(open) || round == MostRounds) break;
            Pack left = Vector512.Clamp(along / before, Pack.Zero, Vector512.Create(0.999));
            Pack further = round % 3 == 2 && round < MostHastened
                ? Vector512.Min(left / (Pack.One - left), Pack.One / Vector512.Sqrt(before)) : Pack.Zero;
            foreach (int fleet in bound)
            {
                Pack next = Vector512.Min(multiples[fleet] * Packs.Exp((Pack.One + further) * steps[fleet]), most[fleet]);
                (multiples[fleet], last[fleet]) = (Vector512.ConditionalSelect(open, next, multiples[fleet]), steps[fleet]);
            }
        }

        return bound.Aggregate(Pack.Zero, (any, fleet) => any | Vector512.LessThan(Caught(fleet), (1 - 1e-8) * shares[fleet] * total));

        Pack Caught(int fleet) => multiples[fleet] * population.CatchPerMultiple(fleet);

        Pack Most(int fleet) => Vector512.Create(highestF) / Enumerable.Range(0, population.Exposure[0].Length)
            .Aggregate(Vector512.Create(1e-30), (largest, age) => Vector512.Max(largest, population.Fleets!.CurrentF(fleet, age)));
    }
}
