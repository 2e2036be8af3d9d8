using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>The moves of the tables that are pooled over scenarios. A row means what it does in the scenarios behind it.</summary>
internal static class PooledMoves
{
    public static Move[] OfRisks(IFinishedRun a, IFinishedRun b)
    {
        Move[] cells = [.. TableMoves.OfRisks(RiskTable.Of(a.Study.Pools.Pooled), RiskTable.Of(b.Study.Pools.Pooled))];
        if (cells is []) return [];
        Weighted[] inA = WeightedIn(a);
        Weighted[] inB = WeightedIn(b);
        return
        [
            .. from row in cells.GroupBy(cell => (Policy: cell.Policy!, Level: TableMoves.LevelOf(cell)))
               let unlike =
                   Differ(inA, inB, row.Key.Level, of => of.Levels) ? "the levels, or their years, differ"
                   : Differ(inA, inB, row.Key.Policy, of => of.Policies) ? TableMoves.UnlikePolicies
                   : null
               from cell in row
               select cell with { Unlike = unlike },
        ];
    }

    public static Move[] OfMeasures(IFinishedRun a, IFinishedRun b)
    {
        if (a.Study.Pools.PooledClosedLoop is null && b.Study.Pools.PooledClosedLoop is null) return [];
        Weighted[] inA = WeightedIn(a);
        Weighted[] inB = WeightedIn(b);
        return
        [
            .. from move in TableMoves.OfMeasures(
                   LoopMeans.Of(a.Study.Pools.PooledClosedLoop),
                   LoopMeans.Of(b.Study.Pools.PooledClosedLoop),
                   Measures.Between(UnitsOfLoops(inB), UnitsOfLoops(inA), Dimension.Biomass))
               let differ = Differ(inA, inB, move.Policy!, of => of.Procedures)
               select move with { Unlike = differ ? TableMoves.UnlikeProcedures : null },
        ];

        static Units UnitsOfLoops(Weighted[] all) => Array.Find(all, one => one.Definitions.Procedures.Count > 0)?.Units ?? Units.Unstated;
    }

    /// <summary>The first scenarios stand for all, which keeps a large grid out of memory.</summary>
    private static Weighted[] WeightedIn(IFinishedRun run) =>
    [
        .. run.Names.Select(name => (Name: name, Results: run.ResultsOf(name))).Where(one => one.Results.Advice?.Projection?.Weight > 0)
            .Take(200).Select(one => new Weighted(one.Name, one.Results.Units, one.Results.Basis!.Definitions)),
    ];

    /// <param name="label">A name, or "NAME (as in SCENARIO)" where the name means several things.</param>
    private static bool Differ(Weighted[] inA, Weighted[] inB, string label, Func<Definitions, Named<string>> meanings)
    {
        HashSet<string> a = MeaningsIn(inA);
        HashSet<string> b = MeaningsIn(inB);
        return a.Count > 0 && b.Count > 0 && !a.SetEquals(b);

        HashSet<string> MeaningsIn(Weighted[] all) =>
            [.. all.Select(one => meanings(one.Definitions).Find(label.Replace($" (as in {one.Name})", ""))).OfType<string>()];
    }

    private sealed record Weighted(string Name, Units Units, Definitions Definitions);
}
