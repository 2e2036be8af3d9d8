using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Finds the F that a harvest control rule sets for a year that has begun.</summary>
/// <remarks>
/// Where some fishing comes before spawning, the year's SSB depends on its F, so F = rule(SSB(F)) is solved. F − rule(SSB(F)) is at most
/// 0 without fishing and at least 0 at the rule's full F. That bracket is closed by false position, and by halving at every third step.
/// A rule that jumps at its limit may have no root: it then gets the F that leaves SSB at the limit.
/// </remarks>
internal static class RuleSolver
{
    private const double Tolerance = 1e-13;

    /// <param name="full">The multiple of current F at and above the target.</param>
    public static Pack Multiple(Population population, Pack full, Pack limit, Pack target) =>
        Multiple(population, full, ssb => Share(ssb, limit, target));

    /// <param name="shareAt">The share of the full F at an SSB.</param>
    public static Pack Multiple(Population population, Pack full, Func<Pack, Pack> shareAt)
    {
        if (population.SpawnsFirst) return full * shareAt(population.Ssb);
        (Pack low, Pack high) = (Pack.Zero, full);
        (Pack atLow, Pack atHigh) = (Excess(low), Excess(high));
        Pack found = Vector512.ConditionalSelect(Vector512.Equals(atHigh, Pack.Zero), high, low);
        Pack open = Vector512.LessThan(atLow, Pack.Zero) & Vector512.GreaterThan(atHigh, Pack.Zero);
        for (int step = 1; step <= 150 && CatchSolver.Any(open); step++)
        {
            Pack trial = step % 3 == 0 ? (low + high) / 2 : low - atLow * (high - low) / (atHigh - atLow);
            trial = Vector512.ConditionalSelect(open, trial, found);
            Pack excess = Excess(trial), isRoot = Vector512.LessThanOrEqual(Vector512.Abs(excess), Tolerance * full);
            Pack isLow = Vector512.LessThan(excess, Pack.Zero);
            (low, atLow) = (Vector512.ConditionalSelect(isLow, trial, low), Vector512.ConditionalSelect(isLow, excess, atLow));
            (high, atHigh) = (Vector512.ConditionalSelect(isLow, high, trial), Vector512.ConditionalSelect(isLow, atHigh, excess));
            found = Vector512.ConditionalSelect(isLow | isRoot, trial, found);
            open = Vector512.AndNot(open, isRoot) & Vector512.GreaterThan(high - low, Tolerance * full);
        }

        return found;

        Pack Excess(Pack multiple)
        {
            population.Fish(multiple);
            return multiple - full * shareAt(population.Ssb);
        }
    }

    /// <summary>(SSB − limit)/(target − limit), kept between 0 and 1.</summary>
    public static Pack Share(Pack ssb, Pack limit, Pack target) => Vector512.GreaterThan(ssb, limit)
        & Vector512.ConditionalSelect(Vector512.GreaterThanOrEqual(ssb, target), Pack.One, (ssb - limit) / (target - limit));
}
