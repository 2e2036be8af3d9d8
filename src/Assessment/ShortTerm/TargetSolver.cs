using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Assessment.ShortTerm;

/// <summary>Finds the multiple of F by which the replicates of a short-term forecast meet a year's target.</summary>
internal static class TargetSolver
{
    public const string Range = "any multiple of F from 0 to 100";

    private const double Highest = 100;

    /// <summary>One for each replicate; null if the target is out of reach, or F is 0 and so has no multiple that meets it.</summary>
    /// <param name="nextYear">What each replicate will meet.</param>
    public static double[]? Multiples(Target target, ForecastState[] states, Func<int, ForecastChance> nextYear, double[]? selectivity)
    {
        if (target.Kind == TargetKind.ExactCatch)
        {
            double[] own = [.. states.Select(state => Root(k => state.Yield(k, landed: false), target.Value))];
            return own.All(double.IsFinite) ? own : null;
        }

        double common = target.Kind switch
        {
            TargetKind.FMultiplier => target.Value,
            TargetKind.MeanF => target.Value == 0 ? 0 : target.Value / states.Select(state => state.MeanF).Median(),
            TargetKind.NextSsb => ForNextSsb(),
            _ => Root(k => states.Select(state => state.Yield(k, landed: target.Kind == TargetKind.Landings)).Median(), target.Value),
        };
        return double.IsFinite(common) ? Array.ConvertAll(states, _ => common) : null;

        // By the ICES convention it is reckoned with this year's biology.
        double ForNextSsb()
        {
            ForecastChance[] chances = [.. states.Select((state, r) => nextYear(r) with { Biology = state.Biology, ErrorsInF = null })];
            return Root(k => states.Zip(chances, (state, chance) => state.Times(k).Next(chance, selectivity).Ssb).Median(), target.Value);
        }
    }

    /// <summary>NaN if there is none.</summary>
    private static double Root(Func<double, double> valueAt, double goal)
    {
        if (valueAt(0) == goal) return 0;
        return (valueAt(0) < goal) != (valueAt(Highest) < goal)
            && Brent.TryFindRoot(k => valueAt(k) / goal - 1, 0, Highest, accuracy: 1e-10, maxIterations: 200, out double root)
            ? root
            : double.NaN;
    }
}
