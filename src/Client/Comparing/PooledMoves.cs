using ChubMackerel.Assessment.Studies;
using ChubMackerel.Client.Reports;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Comparing;

/// <summary>The moves of the tables that are pooled over scenarios. A row means what it does in the scenarios behind it.</summary>
internal static class PooledMoves
{
    public static Move[] OfRisks(StoredRun a, StoredRun b)
    {
        Move[] cells = [.. TableMoves.OfRisks(a.Members["pooled"], b.Members["pooled"])];
        (Side[] inA, Side[] inB) = cells.Length == 0 ? ([], []) : (Weighted(a), Weighted(b));
        return
        [
            .. from row in cells.GroupBy(cell => (Policy: cell.Policy!, Level: TableMoves.LevelOf(cell)))
               let unlike =
                   Differ(inA, inB, row.Key.Level, (side, name) => side.MeaningOfLevel(name)) ? "the levels, or their years, differ"
                   : Differ(inA, inB, row.Key.Policy, (side, name) => side.MeaningOfPolicy(name)) ? TableMoves.UnlikePolicies
                   : null
               from cell in row
               select cell with { Unlike = unlike },
        ];
    }

    public static Move[] OfMeasures(StoredRun a, StoredRun b)
    {
        Node loopA = a.Members["pooled_closed_loop"];
        Node loopB = b.Members["pooled_closed_loop"];
        (Side[] inA, Side[] inB) = loopA.Exists || loopB.Exists ? (Weighted(a), Weighted(b)) : ([], []);
        (Side? firstA, Side? firstB) = (Array.Find(inA, HasLoop), Array.Find(inB, HasLoop));
        return
        [
            .. from move in TableMoves.OfMeasures(
                loopA, loopB, firstA is null || firstB is null ? 1 : firstB.Into(firstA, Dimension.Biomass))
               let differ = Differ(inA, inB, move.Policy!, (side, name) => side.MeaningOfProcedure(name))
               select move with { Unlike = differ ? TableMoves.UnlikeProcedures : null },
        ];

        static bool HasLoop(Side side) => side.Scenario.ClosedLoop is not null;
    }

    /// <summary>The first scenarios stand for all, which keeps a large grid out of memory.</summary>
    private static Side[] Weighted(StoredRun run) =>
        [.. run.Study.Scenarios().Where(IsWeighted).Take(200).Select(scenario => new Side(scenario, run.ResultsOf(scenario)))];

    private static bool IsWeighted(Scenario scenario) => scenario.Advice?.Weight > 0;

    /// <param name="label">A name, or "NAME (as in SCENARIO)" where the name means several things.</param>
    private static bool Differ(Side[] inA, Side[] inB, string label, Func<Side, string, string?> meaningOf)
    {
        (HashSet<string> a, HashSet<string> b) = (Meanings(inA), Meanings(inB));
        return a.Count > 0 && b.Count > 0 && !a.SetEquals(b);

        HashSet<string> Meanings(Side[] sides) => [.. sides.Select(side => meaningOf(side, NameIn(side))).OfType<string>()];

        string NameIn(Side side) => Variants.NameIn(label, side.Scenario.Name);
    }
}
