using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Projections;

/// <summary>The risk to be kept in bounds: that SSB is at or below a level, in whichever of some years that is most likely.</summary>
internal sealed record RiskLimit(Amount Level, double Risk, Interval Years)
{
    /// <inheritdoc cref="PolicyStep.ByFleet"/>
    public double[]? Shares { get; init; }
}

/// <summary>The largest constant catch whose risk is within a limit. It is NaN if there is none, and the failure says why.</summary>
/// <param name="Level">The SSB that the limit's level stands for, at the estimates.</param>
/// <param name="Risk">That of the catch, or of a closed fishery if even that is too much.</param>
/// <param name="NotTaken">The largest share of replicates that could not take it, in the limit's years.</param>
internal sealed record LargestCatch(double Level, double Catch, double Risk, double NotTaken, string? Failure)
{
    private const int SignificantDigits = 4;

    /// <summary>
    /// Tries the powers of ten, and then finds one digit after another. Every catch meets the random numbers of the projection's own
    /// policies, so a policy of the catch found has exactly the risk reported.
    /// </summary>
    /// <param name="biomass">The stock's latest, to set the range of the search.</param>
    public static LargestCatch Of(Projector projector, RiskLimit limit, int firstPolicyYear, double level, double biomass)
    {
        if (double.IsNaN(level)) return None($"{limit.Level.Of} does not exist for this fit.");
        int power = (int)Math.Ceiling(Math.Log10(biomass)) - 6;
        LargestCatch[]? tried = Try([0, .. Enumerable.Range(power, 9).Select(p => Decimal(1, p))]);
        if (tried is null) return None(Projection.LostWork);
        int passed = Passing(tried);
        if (passed == 0) return None("The risk is too high even if the fishery is closed.") with { Risk = tried[0].Risk };
        if (passed == tried.Length) return None("No catch, however large, takes the risk above its limit.");

        LargestCatch best = tried[passed - 1];
        int digits = 1;
        power += passed - 2;
        for (int place = 0; place < SignificantDigits && best.Catch > 0; place++, digits *= 10, power--)
        {
            tried = Try([.. Enumerable.Range(digits + 1, place == 0 ? 8 : 9).Select(candidate => Decimal(candidate, power))]);
            if (tried is null) return None(Projection.LostWork);
            digits += Passing(tried);
            best = tried.Take(Passing(tried)).LastOrDefault(best);
        }

        return best;

        LargestCatch None(string why) => new(level, double.NaN, double.NaN, double.NaN, why);

        int Passing(LargestCatch[] rising) => rising.TakeWhile(candidate => candidate.Risk <= limit.Risk).Count();

        LargestCatch[]? Try(double[] catches) => projector
            .Run(
                [.. catches.Select(weight => Policy.ConstantCatch(firstPolicyYear, weight, limit.Shares))],
                [limit.Level],
                limit.Years,
                withQuantiles: false)
            ?.Zip(catches, (tally, weight) => new LargestCatch(
                level, weight, (double)(tally.Replicates - tally.Above[0].Min()) / tally.Replicates, tally.Shares(tally.NotTaken)
                    .Max(), null))
            .ToArray();
    }

    /// <summary>The very double that a study would give by writing this number.</summary>
    private static double Decimal(int digits, int power) => double.Parse($"{digits}e{power}", provider: null);
}
