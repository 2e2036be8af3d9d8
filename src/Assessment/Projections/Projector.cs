using ChubMackerel.Assessment.ReferencePoints;
using ChubMackerel.Assessment.Stocks;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Projections;

/// <summary>Cuts projections into batches, whose bounds depend on the settings alone, and adds up their tallies.</summary>
/// <param name="Replicates">0 for the one path without random error.</param>
internal sealed record Projector(Origin Origin, long Seed, int Replicates, int FirstYear, OutcomeRequests Requests)
{
    /// <summary>Up to this many replicates, a policy is one batch and its quantiles are exact.</summary>
    public const int ExactReplicates = 10_000;

    private const int LeastInBatch = 25_000, MostBatches = 40, MostPoliciesInBatch = 10;

    /// <summary>Policies × years × batches, which bounds the histograms that the planner holds.</summary>
    private const int MostHistogramRows = 4000;

    /// <summary>Whether tallies without quantiles give the errors of their means.</summary>
    public bool KeepsErrors { get; init; }

    public bool IsExact => Replicates <= ExactReplicates;

    /// <summary>A tally for each policy; null until all the batches have outcomes, and if any is lost.</summary>
    public PolicyTally[]? Run(Policy[] policies, Amount[] levels, Interval kept, bool withQuantiles)
    {
        int replicates = Math.Max(1, Replicates);
        Detail detail = !withQuantiles ? (KeepsErrors ? Detail.Errors : Detail.Means) : IsExact ? Detail.Quantiles : Detail.Histograms;
        int together = detail == Detail.Quantiles ? ProjectionUnit.ValuesAtOnce / (replicates * kept.Count) : MostPoliciesInBatch;
        int most = detail == Detail.Histograms ? MostHistogramRows / Math.Max(1, policies.Length * kept.Count) : MostBatches;
        int batches = Math.Clamp(Math.Min(replicates / LeastInBatch, most), 1, MostBatches);
        long? seed = Replicates > 0 ? Seed : null;
        ProjectionOutcome?[][] outcomes = [.. policies.Chunk(Math.Clamp(together, 1, MostPoliciesInBatch)).Select(Batches)];
        return outcomes.Any(group => group.Contains(null)) ? null : [.. outcomes.SelectMany(Merged)];

        ProjectionOutcome?[] Batches(Policy[] group) => [.. Enumerable.Range(0, batches).Select(b => Requests.Ask<ProjectionOutcome>(
            new ProjectionUnit(Origin, seed, FirstYear, kept, group, levels, new(Start(b), Start(b + 1) - 1), detail)))];

        static IEnumerable<PolicyTally> Merged(ProjectionOutcome?[] group) =>
            group[0]!.Policies.Select((_, p) => PolicyTally.Merge([.. group.Select(batch => batch!.Policies[p])]));

        int Start(int batch) => (int)((long)replicates * batch / batches);
    }

    /// <summary>The means of each policy in each of some equal groups of the replicates; null as for <see cref="Run"/>.</summary>
    public PolicyTally[][]? InGroups(Policy[] policies, Interval kept, int most)
    {
        int groups = Math.Min(most, Replicates), size = Replicates / groups;
        ProjectionOutcome?[] outcomes = [.. Interval.Blocks(groups * size, size).Select(group =>
            Requests.Ask<ProjectionOutcome>(new ProjectionUnit(Origin, Seed, FirstYear, kept, policies, [], group, Detail.Means)))];
        return outcomes.Contains(null) ? null : [.. outcomes.Select(outcome => outcome!.Policies)];
    }
}
