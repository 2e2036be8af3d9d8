using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Assessment.Projections;

/// <summary>One quantity's spread over the replicates, by year.</summary>
internal sealed record Fan(double[] Mean, double[] P05, double[] Median, double[] P95);

/// <param name="Fans">
/// For each <see cref="Projected"/> quantity, without years if it is not followed, and then the catch of each of several fleets.
/// There are none if the policy could not be run.
/// </param>
/// <param name="Above">For each level and year, the share of replicates whose SSB is above it. NaN if the level does not exist.</param>
/// <param name="NotTaken">By year, the share of replicates whose catch could not be taken.</param>
internal sealed record PolicyResult(Fan[] Fans, double[][] Above, double[] NotTaken, string? Failure)
{
    /// <summary>The replicates that lack a reference point which the policy or a level names.</summary>
    public int WithoutOwnPoints { get; init; }
}

/// <summary>A scenario's policies, in the order of its settings.</summary>
/// <param name="Levels">The SSB that each level stands for, at the estimates.</param>
/// <param name="QuantileError">The most by which a quantile may differ from that of the replicates, as a share of it.</param>
internal sealed record Projection(Interval Years, int Replicates, double[] Levels, double QuantileError, PolicyResult[] Policies)
{
    public const string LostWork = "Some of its work was given up on.";

    public static Projection Of(Projector projector, ProjectionSettings settings, IReadOnlyDictionary<string, double> references)
    {
        var years = new Interval(projector.FirstYear, settings.LastYear);
        Policy[] possible = [.. settings.Policies.Where(policy => policy.Obstacle(references) is null)];
        PolicyTally[]? tallies = projector.Run(possible, settings.Levels, years, withQuantiles: true);
        double[] levels = [.. settings.Levels.Select(level => level.In(references))];
        return new Projection(
            years,
            settings.Replicates,
            levels,
            projector.IsExact ? 0 : Histogram.RelativeError,
            [.. settings.Policies.Select(policy => policy.Obstacle(references) is null && tallies is not null
                ? ResultOf(tallies[Array.IndexOf(possible, policy)], levels)
                : Failed(policy.Obstacle(references) ?? LostWork))]);
    }

    /// <summary>The Monte Carlo standard error of a probability, √(p(1 − p)/n).</summary>
    public double ErrorOf(double probability) => Replicates > 0 ? Math.Sqrt(probability * (1 - probability) / Replicates) : double.NaN;

    private static PolicyResult Failed(string why) => new([], [], [], why);

    private static PolicyResult ResultOf(PolicyTally tally, double[] levels)
    {
        if (!tally.Spreads.All(years => years.All(spread => double.IsFinite(spread.Sum)))) return Failed("The stock grows without limit.");
        return new PolicyResult(
            [.. tally.Spreads.Select((years, q) => new Fan(tally.Mean((Projected)q), At(years, 0), At(years, 1), At(years, 2)))],
            [.. tally.Above.Zip(levels, (counts, level) => tally.Shares(counts).Select(p => double.IsNaN(level) ? level : p).ToArray())],
            tally.Shares(tally.NotTaken),
            Failure: null)
        {
            WithoutOwnPoints = tally.WithoutOwnPoints,
        };

        static double[] At(Spread[] years, int quantile) => [.. years.Select(spread => spread.Quantile(quantile))];
    }
}
