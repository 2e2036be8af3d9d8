namespace ChubMackerel.Results;

/// <summary>What a policy takes in a year, and what that leaves in the next. It is made from a projection's fans, for tables.</summary>
/// <param name="Catch">The median, as are mean F and the SSBs that name no percentile.</param>
/// <param name="SsbChange">The next year's median over this year's, less 1.</param>
internal sealed record CatchOption(
    string Policy,
    double Year,
    double Catch,
    double MeanF,
    double Ssb,
    double NextSsb,
    double NextSsbP05,
    double NextSsbP95,
    double SsbChange,
    double NextAboveLatestSsb)
{
    /// <summary>For each policy year, and each policy that was projected.</summary>
    public static IEnumerable<CatchOption> In(Projection projection) =>
        from y in Enumerable.Range(0, projection.Years.Length)
        where projection.Years[y] >= projection.FirstPolicyYear
        from policy in projection.Policies
        let outcome = policy.Value.Outcome
        where outcome is not null
        let ssb = outcome.Fans[Quantity.Ssb]
        select new CatchOption(
            policy.Key,
            projection.Years[y],
            outcome.Fans[Quantity.Catch].Median[y],
            outcome.Fans[Quantity.MeanF].Median[y],
            ssb.Median[y],
            ssb.Median.At(y + 1),
            ssb.P05.At(y + 1),
            ssb.P95.At(y + 1),
            SsbChange: ssb.Median.At(y + 1) / ssb.Median[y] - 1,
            outcome.ProbabilityAboveLatestSsb.At(y + 1));
}
