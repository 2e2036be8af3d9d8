using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using ChubMackerel.Numerics.Randomness;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Assessment.Projections;

/// <summary>The future of an <see cref="AgeProcess"/> in eight replicates.</summary>
internal sealed class AgeProcessPath(AgeProcess shape, int years)
{
    /// <summary>The mean length of a run of past years whose shocks follow one another.</summary>
    private const double MeanRun = 5;

    private readonly Pack[][] shocks = [.. Enumerable.Range(0, years).Select(_ => new Pack[shape.Sd.Length])];
    private readonly Pack[] z = new Pack[shape.Sd.Length], slopes = new Pack[3], pullLimits = new Pack[2];

    /// <summary>
    /// The past year whose shocks each future year takes. They come in runs, which keeps whatever the shocks of neighbouring years share,
    /// as in a series that was smoothed (the stationary bootstrap of Politis and Romano 1994).
    /// </summary>
    public static int[] PastYears(RandomStream random, int past, int years)
    {
        int[] drawn = new int[years];
        for (int y = 0; y < years; y++)
        {
            drawn[y] = y == 0 || random.NextUniform() < 1 / MeanRun ? random.NextIndex(past) : (drawn[y - 1] + 1) % past;
        }

        return drawn;
    }

    /// <param name="own">The replicate's process, which differs from the shape only as a drawn one does.</param>
    /// <param name="pastYears">Null for the path without shocks.</param>
    public void Load(int lane, AgeProcess own, int[]? pastYears)
    {
        Packs.SetLane(slopes, lane, [own.Carries.OfAge, own.Carries.OfCohort, own.Carries.OfDensity]);
        Packs.SetLane(pullLimits, lane, [own.Carries.Return() * own.Lowest, own.Carries.Return() * own.Highest]);
        for (int year = 0; year < years; year++)
        {
            for (int age = 0; age < z.Length; age++)
            {
                Packs.Lane(shocks[year], age, lane) = pastYears is null ? 0 : own.Scale * own.Shocks[pastYears[year]][age] + own.Drift[age];
            }
        }
    }

    /// <summary>Takes the process a year on. The first year, 0, starts it afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(int year, in Pack density)
    {
        for (int age = 0; age < z.Length && year == 0; age++) z[age] = Vector512.Create(shape.Start[age]);
        Pack pull = Vector512.Min(Vector512.Max(slopes[2] * density, pullLimits[0]), pullLimits[1]);
        for (int age = z.Length - 1; age >= 0; age--)
        {
            z[age] = slopes[0] * z[age] + slopes[1] * z[shape.YoungerOf(age)] + pull + shocks[year][age];
        }
    }

    /// <summary>How far an age has moved from its start, on its own scale.</summary>
    public Pack Change(int age) => shape.Sd[age] * (z[age] - Vector512.Create(shape.Start[age]));
}
