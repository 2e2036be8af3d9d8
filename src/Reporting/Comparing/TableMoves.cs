using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>Sets the cells of two tables side by side: a scenario's own, or those that are pooled.</summary>
internal static class TableMoves
{
    public const string UnlikePolicies = "the policies differ, or the years of the F or catch that they are multiples of";
    public const string UnlikeProcedures = "the procedures, their years or their risk levels differ";

    private const string Above = "probability_above";

    public static string LevelOf(Move risk) => risk.Quantity[(Above.Length + 1)..];

    public static IEnumerable<Move> OfRisks(RiskTable a, RiskTable b) =>
        from level in a.Policies.Values.Concat(b.Policies.Values).SelectMany(levels => levels.Keys).Distinct()
        from policy in a.Policies.Keys.Union(b.Policies.Keys)
        from move in Move.ByYear($"{Above}.{level}", a.Years, a.Row(policy, level), b.Years, b.Row(policy, level))
        where move.Exists
        select move with { Policy = policy };

    /// <param name="biomassIntoA">What a weight in B is multiplied by.</param>
    public static IEnumerable<Move> OfMeasures(
        Named<Keyed<LoopMeasure, double>> a, Named<Keyed<LoopMeasure, double>> b, double biomassIntoA) =>
        from procedure in a.Keys.Union(b.Keys)
        from measure in Enum.GetValues<LoopMeasure>()
        let factor = measure is LoopMeasure.MeanCatch or LoopMeasure.MeanSsb ? biomassIntoA : 1
        let move = new Move(Field.KeyOf(measure), a.Find(procedure).At(measure), factor * b.Find(procedure).At(measure))
        where move.Exists
        select move with { Policy = procedure };
}

/// <summary>The probabilities that SSB is above each level under each policy, in one form for a scenario and for the pool.</summary>
internal sealed record RiskTable(double[] Years, Named<Named<Probabilities>> Policies)
{
    public static RiskTable Of(Projection? projection) =>
        new(
            projection?.Years ?? [],
            new((projection?.Policies ?? []).Select(policy => (policy.Key, policy.Value.Outcome?.ProbabilityAbove ?? []))));

    public static RiskTable Of(PooledProjection? pool) => new(
        pool?.Years ?? [],
        new((pool?.Policies ?? []).Select(policy =>
            (policy.Key, new Named<Probabilities>(policy.Value.ProbabilityAbove.Select(level => (level.Key, level.Value.Above)))))));

    public double[] Row(string policy, string level) => Policies.Find(policy)?.Find(level)?.Probability ?? [];
}
