using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Comparing;

/// <summary>Sets the cells of two tables side by side: a scenario's own, or those that are pooled.</summary>
internal static class TableMoves
{
    public const string UnlikePolicies = "the policies differ, or the years of the F or catch that they are multiples of";
    public const string UnlikeProcedures = "the procedures, their years or their risk levels differ";

    private const string Above = "probability_above";

    public static string LevelOf(Move risk) => risk.Quantity[(Above.Length + 1)..];

    public static IEnumerable<Move> OfRisks(Node a, Node b)
    {
        Member[] policies = [.. a["policies"].Members(), .. b["policies"].Members()];
        return
            from level in policies.SelectMany(policy => policy.Value[Above].Members(), (_, level) => level.Name).Distinct()
            from policy in policies.Select(policy => policy.Name).Distinct()
            from move in Move.ByYear(
                $"{Above}.{level}", a["years"].Numbers(), Row(a, policy, level), b["years"].Numbers(), Row(b, policy, level))
            where move.Exists
            select move with { Policy = policy };

        static double[] Row(Node table, string policy, string level) => table["policies"][policy][Above][level]["probability"].Numbers();
    }

    /// <param name="biomassIntoA">What a weight in B is multiplied by.</param>
    public static IEnumerable<Move> OfMeasures(Node a, Node b, double biomassIntoA)
    {
        return
            from procedure in a["procedures"].Members().Concat(b["procedures"].Members()).DistinctBy(procedure => procedure.Name)
            from measure in Measures(a, procedure).Members().Concat(Measures(b, procedure).Members()).Select(m => m.Name).Distinct()
            let factor = measure is "mean_catch" or "mean_ssb" ? biomassIntoA : 1
            let move =
                new Move(measure, Measures(a, procedure)[measure]["mean"].Number, factor * Measures(b, procedure)[measure]["mean"].Number)
            where move.Exists
            select move with { Policy = procedure.Name };

        static Node Measures(Node loop, Member procedure) => loop["procedures"][procedure.Name]["measures"];
    }
}
