using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Optimisation;

namespace ChubMackerel.Assessment.Projections;

/// <summary>
/// The constant F with the highest mean catch in the long run, under process error. The rest are long-run means at that F.
/// </summary>
/// <param name="F">A multiple of current F.</param>
internal sealed record StochasticMsy(double F, double Yield, double Ssb, double Biomass, double Recruits)
{
    private const int YearsAveraged = 100, Rounds = 5, Tried = 9;

    /// <summary>
    /// Each round tries nine values of F on the same random numbers, and the next looks between the neighbours of the best, which ends
    /// within 0.1% of the deterministic Fmsy. Null means that the catch still rises at five times that, or that work was lost.
    /// </summary>
    /// <param name="ages">The stock's; the longer its life, the longer it is left to forget its start.</param>
    public static StochasticMsy? Of(Projector projector, int firstPolicyYear, double deterministicF, int ages)
    {
        int settled = firstPolicyYear + Math.Clamp(30 * ages, 200, 1000);
        var kept = new Interval(settled, settled + YearsAveraged - 1);
        double low = 0;
        double high = 5 * deterministicF;
        StochasticMsy? best = null;
        for (int round = 0; round < Rounds; round++)
        {
            double[] grid = LineSearch.Grid(low, high, Tried + 2);
            Policy[] policies = [.. grid[1..^1].Select(f => Policy.ConstantF(firstPolicyYear, f))];
            if (projector.Run(policies, [], kept, withQuantiles: false) is not { } tallies) return null;
            int i = Enumerable.Range(0, Tried).MaxBy(p => Mean(p, Projected.Catch));
            low = grid[i];
            high = grid[i + 2];
            best = new(
                grid[i + 1], Mean(i, Projected.Catch), Mean(i, Projected.Ssb), Mean(i, Projected.Biomass), Mean(i, Projected.Recruitment));

            double Mean(int policy, Projected quantity) => tallies[policy].Mean(quantity).Average();
        }

        return high < 4.999 * deterministicF ? best : null;
    }
}
