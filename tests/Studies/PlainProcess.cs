using ChubMackerel.Assessment.Projections;
using ChubMackerel.Numerics.Randomness;

namespace ChubMackerel.Tests.Studies;

/// <summary>One replicate of a process at age, with the slopes and shocks that the product fitted and drew.</summary>
internal sealed class PlainProcess(AgeProcess process)
{
    private double[] z = process.Start;

    /// <summary>The past year whose shocks follow those of another, or the first; null on the path without shocks.</summary>
    public int? NextPastYear(RandomStream random, int? last) => random is null ? null
        : last is null || random.NextUniform() < 0.2 ? random.NextIndex(process.Shocks.Length)
        : (last + 1) % process.Shocks.Length;

    /// <summary>Goes a year on, and gives each age's change since the start.</summary>
    public double[] Step(int? pastYear, double density)
    {
        double[] before = z;
        z = [.. before.Select((own, a) => process.Carries.OfAge * own
            + process.Carries.OfCohort * (a > 0 && process.Sd[a - 1] > 0 ? before[a - 1] : own)
            + (1 - process.Carries.OfAge - process.Carries.OfCohort) * Level(density)
            + (pastYear is { } t ? process.Scale * process.Shocks[t][a] + process.Drift[a] : 0))];
        return [.. z.Select((now, a) => process.Sd[a] * (now - process.Start[a]))];
    }

    /// <summary>The same where z no longer moves.</summary>
    public double[] Settled(double density) => [.. process.Sd.Select((sd, a) => sd * (Level(density) - process.Start[a]))];

    /// <summary>The solution of z = (φ + ψ)·z + β·x, or the nearest z that was seen.</summary>
    private double Level(double density)
    {
        double steady = process.Carries.OfDensity * density / (1 - process.Carries.OfAge - process.Carries.OfCohort);
        return Math.Min(Math.Max(steady, process.Lowest), process.Highest);
    }
}
