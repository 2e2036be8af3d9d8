using ChubMackerel.Assessment.Projections;
using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;

namespace ChubMackerel.Assessment.Studies;

/// <summary>The probability that SSB is above a level under a policy, pooled over the scenarios that have one.</summary>
/// <param name="Se">
/// The weighted mean of the scenarios' Monte Carlo errors. Scenarios share their random numbers, so this upper bound is used.
/// </param>
/// <param name="WeightUsed">The share of the study's weight that those scenarios have.</param>
internal sealed record PooledRow(string Policy, string Level, double[] Probability, double[] Se, double WeightUsed)
{
    /// <summary>As the first of those scenarios has it; likewise the next.</summary>
    public required Policy Rule { get; init; }

    public required Amount Ssb { get; init; }

    public required string[] FleetNames { get; init; }
}

/// <summary>
/// Adds up the probability tables of the weighted scenarios, one scenario at a time. They have the same years. Policies or levels that
/// share a name but differ get a row each.
/// </summary>
/// <param name="isFull">Whether it takes the table with full uncertainty, of each scenario that shows one beside its own.</param>
internal sealed class Pool(bool isFull = false)
{
    private const int MostNamed = 20;

    private readonly OrderedDictionary<(Variant Policy, Variant Level), PooledRow> sums = [];
    private readonly Variants policies = new(), levels = new();
    private readonly List<string> leftOut = [];
    private double total;

    public int Scenarios { get; private set; }

    /// <summary>Whether any of them shows a table with full uncertainty beside its own.</summary>
    public bool ShowsFull { get; private set; }

    public Interval Years { get; private set; }

    /// <summary>The first few weighted scenarios that have no projection, or lack a policy.</summary>
    public IReadOnlyList<string> LeftOut => leftOut;

    /// <summary>The names of policies and levels that do not mean the same in all the scenarios.</summary>
    public string[] Unlike => [.. policies.Ambiguous.Union(levels.Ambiguous)];

    /// <summary>Which values the advice rests on: false for estimates, true for bias-corrected ones.</summary>
    public SortedSet<bool> BiasCorrected { get; } = [];

    public IEnumerable<PooledRow> Rows => sums.Select(sum => sum.Value with
    {
        Policy = policies.LabelOf(sum.Key.Policy),
        Level = levels.LabelOf(sum.Key.Level),
        Probability = [.. sum.Value.Probability.Select(p => p / sum.Value.WeightUsed)],
        Se = [.. sum.Value.Se.Select(se => se / sum.Value.WeightUsed)],
        WeightUsed = sum.Value.WeightUsed / total,
    });

    public void Add(ScenarioResult result)
    {
        Scenario scenario = result.Scenario;
        if (scenario.Advice is not { Weight: > 0 and var weight, Projection: { } settings } advice) return;
        Scenarios++;
        total += weight;
        Years = new(scenario.Stock.LastCatchYear + 1, settings.LastYear);
        BiasCorrected.Add(advice.Reference.BiasCorrected);
        ShowsFull |= settings.ShowsFull;
        Projection? projection = isFull && settings.ShowsFull ? result.Advice?.Full?.Projection : result.Advice?.Projection;
        if ((projection is null || projection.Policies.Any(p => p.Failure is not null)) && leftOut.Count < MostNamed)
        {
            leftOut.Add(scenario.Name);
        }

        foreach ((int p, string policyName) in settings.PolicyNames.Index())
        {
            Variant policy = policies.Of(policyName, Definitions.OfPolicy(scenario, p), scenario.Name);
            foreach ((int l, string levelName) in settings.LevelNames.Index())
            {
                Variant level = levels.Of(levelName, Definitions.OfWeight(settings.Levels[l], scenario.Units), scenario.Name);
                PooledRow sum = sums.GetValueOrDefault((policy, level))
                    ?? new(policyName, levelName, new double[Years.Count], new double[Years.Count], WeightUsed: 0)
                    {
                        Rule = settings.Policies[p],
                        Ssb = settings.Levels[l],
                        FleetNames = scenario.FleetNames,
                    };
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
