using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Finds the multiple of current F that takes a given catch, by the rule of section 4.5.2 of the 2024 report.</summary>
/// <remarks>
/// The largest F at age stays below exp(10). A catch beyond what unlimited F would take becomes 99% of that. The search is by secants
/// of 1/catch against 1/F, which is nearly a straight line, kept inside a bracket.
/// </remarks>
internal static class CatchSolver
{
    public const double HighestF = 22026.465794806718, Unlimited = 1e12, MostTaken = 0.99;

    private const double Tolerance = 1e-12;

    /// <summary>Leaves the population fished at the multiple found, and returns a mask of the lanes whose catch was not taken.</summary>
    /// <param name="multiple">A guess, and then the answer.</param>
    /// <param name="open">A mask of the lanes to solve. The others keep their multiple.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Pack Take(Population population, Pack target, ref Pack multiple, Pack open)
    {
        Pack asked = open, closed = Vector512.Equals(target, Pack.Zero);
        Pack x = Vector512.AndNot(multiple, open & closed);
        open = Vector512.AndNot(open, closed);
        Pack goal = target;
        Pack low = Pack.Zero;
        Pack high = Vector512.Create(HighestF) / population.LargestF;
        Pack most = Any(open) ? CatchAt(high) : target;
        if (Any(open & Vector512.LessThan(most, target)))
        {
            Pack everything = CatchAt(high * Unlimited);
            goal = Vector512.ConditionalSelect(Vector512.GreaterThan(target, everything), MostTaken * everything, target);
        }

        Pack atLimit = open & Vector512.LessThanOrEqual(most, goal);
        x = Vector512.ConditionalSelect(open, Vector512.ConditionalSelect(Inside(x), x, Vector512.Min(Pack.One, high / 2)), x);
        (x, open) = (Vector512.ConditionalSelect(atLimit, high, x), Vector512.AndNot(open, atLimit));
        (Pack lastX, Pack lastCatch) = (high, most);
        for (int step = 0; ; step++)
        {
            Pack caught = CatchAt(x), tooFew = Vector512.LessThan(caught, goal);
            open &= Vector512.GreaterThan(Vector512.Abs(caught - goal), Tolerance * goal);
            if (!Any(open) || step == 200) break;
            (low, high) = (Vector512.ConditionalSelect(tooFew, x, low), Vector512.ConditionalSelect(tooFew, high, x));
            Pack along = lastCatch / goal * (goal - caught) / (lastCatch - caught);
            Pack secant = x * lastX / (lastX + along * (x - lastX));
            Pack halfway = Vector512.Sqrt(Vector512.Max(low, 1e-4 * high) * high);
            Pack next = step > 12 && step % 2 == 0 ? halfway : Vector512.ConditionalSelect(Inside(secant), secant, halfway);
            (lastX, lastCatch, x) = (x, caught, Vector512.ConditionalSelect(open, next, x));
        }

        multiple = x;
        return asked & Vector512.LessThan(population.FleetCatch, (1 - 1e-8) * target);

        Pack Inside(Pack value) => Vector512.GreaterThan(value, low) & Vector512.LessThan(value, high);

        Pack CatchAt(Pack trial)
        {
            population.Fish(trial);
            return population.FleetCatch;
        }
    }

    public static bool Any(Pack mask) => mask.ExtractMostSignificantBits() != 0;
}
