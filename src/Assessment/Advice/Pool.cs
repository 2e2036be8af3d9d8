using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.Studies;

namespace ChubMackerel.Assessment.Advice;

/// <summary>The probability that SSB is above a level under a policy, pooled over the scenarios that have one.</summary>
/// <param name="Se">
/// The weighted mean of the scenarios' Monte Carlo errors. Scenarios share their random numbers, so this upper bound is used.
/// </param>
/// <param name="WeightUsed">The share of the study's weight that those scenarios have.</param>
internal sealed record PooledRow(string Policy, string Level, double[] Probability, double[] Se, double WeightUsed);

/// <summary>Adds up the probability tables of the weighted scenarios, one scenario at a time. They have the same years.</summary>
internal sealed class Pool
{
    private const int MostNamed = 20;

    private readonly OrderedDictionary<(string Policy, string Level), PooledRow> sums = [];
    private readonly List<string> leftOut = [];
    private double total;

    public int Scenarios { get; private set; }

    public Stocks.Interval Years { get; private set; }

    /// <summary>The first few weighted scenarios that have no projection, or lack a policy.</summary>
    public IReadOnlyList<string> LeftOut => leftOut;

    /// <summary>Which values the advice rests on: false for estimates, true for bias-corrected ones.</summary>
    public SortedSet<bool> BiasCorrected { get; } = [];

    public IEnumerable<PooledRow> Rows => sums.Values.Select(sum => sum with
    {
        Probability = [.. sum.Probability.Select(p => p / sum.WeightUsed)],
        Se = [.. sum.Se.Select(se => se / sum.WeightUsed)],
        WeightUsed = sum.WeightUsed / total,
    });

    public void Add(ScenarioResult result)
    {
        if (result.Scenario.Advice is not { Weight: > 0 and var weight, Projection: { } settings } advice) return;
        (Scenarios, total, Years) = (Scenarios + 1, total + weight, new(result.Scenario.Stock.LastCatchYear + 1, settings.LastYear));
        BiasCorrected.Add(advice.Reference.BiasCorrected);
        Projection? projection = result.Advice?.Projection;
        if ((projection is null || projection.Policies.Any(p => p.Failure is not null)) && leftOut.Count < MostNamed)
        {
            leftOut.Add(result.Scenario.Name);
        }

        foreach ((int p, string policy) in settings.PolicyNames.Index())
        {
            foreach ((int l, string level) in settings.LevelNames.Index())
            {
                PooledRow sum =
                    sums.GetValueOrDefault((policy, level)) ?? new(policy, level, new double[Years.Count], new double[Years.Count], 0);
                double[]? above = projection?.Policies[p].Above.ElementAtOrDefault(l);
                sums[(policy, level)] = above is null or [double.NaN, ..] ? sum : sum with
                {
                    Probability = [.. sum.Probability.Zip(above, (before, share) => before + weight * share)],
                    Se = [.. sum.Se.Zip(above, (before, share) => before + weight * projection!.ErrorOf(share))],
                    WeightUsed = sum.WeightUsed + weight,
                };
            }
        }
    }
}
