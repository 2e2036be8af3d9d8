using ChubMackerel.Formats.Output;
using ChubMackerel.Reporting.Comparing;

namespace ChubMackerel.Client.Reports;

/// <summary>A comparison for programs, with every scenario that the runs share.</summary>
internal static class ComparisonJson
{
    public const int Format = 1;

    /// <param name="explanationOf">Null unless the changes were explained.</param>
    public static void Write(RunComparison runs, Stream output, Func<string, Explained>? explanationOf = null) =>
        JsonOutput.Write(output, json => Write(json, runs, explanationOf));

    private static void Write(JsonOutput json, RunComparison runs, Func<string, Explained>? explanationOf)
    {
        json.Number("format", Format);
        json.Text("a", runs.A.Folder);
        json.Text("b", runs.B.Folder);
        Write(json, "sources", runs.Sources());
        json.Texts("only_in_a", runs.OnlyInA);
        json.Texts("only_in_b", runs.OnlyInB);
        Write(json, "pooled", runs.Pooled());
        Write(json, "pooled_closed_loop", runs.PooledClosedLoop());
        json.Keyed("scenarios", runs.Scenarios(), scenario => scenario.Name, scenario =>
        {
            json.Text("name_in_b", scenario.NameInB);
            json.Flag("same", scenario.IsSame);
            json.Flag("converged_in_a", scenario.ConvergedInA);
            json.Flag("converged_in_b", scenario.ConvergedInB);
            Write(json, "settings", scenario.Settings);
            json.Objects("data", scenario.Data, change => Write(json, change));
            Write(json, "latest", scenario.Moves.Latest);
            Write(json, "largest", scenario.Moves.Largest);
            Write(json, "reference_points", scenario.Moves.ReferencePoints);
            Write(json, "risk", scenario.Moves.Risk);
            Write(json, "closed_loop", scenario.Moves.ClosedLoop);
            json.Objects("sections", scenario.Moves.Sections, change => Write(json, change));
            if (explanationOf?.Invoke(scenario.Name) is { Explanation: { } explanation }) json.Value("explained", explanation);
            else if (explanationOf is not null) json.Text("not_explained", explanationOf(scenario.Name).Refusal);
            json.Flush();
        });
    }

    private static void Write(JsonOutput json, string name, Difference[] differences) => json.Objects(name, differences, difference =>
    {
        json.Text("key", difference.Key);
        json.Text("a", difference.A);
        json.Text("b", difference.B);
    });

    private static void Write(JsonOutput json, DataChange change)
    {
        json.Text("table", change.Table);
        json.Number("changed", change.Changed);
        json.Number("only_in_a", change.OnlyInA);
        json.Number("only_in_b", change.OnlyInB);
        if (change.Largest is not { } cell) return;
        json.Object("largest", () =>
        {
            json.Number("age", cell.Age);
            json.Number("year", cell.Year);
            json.Number("a", cell.A);
            json.Number("b", cell.B);
        });
    }

    private static void Write(JsonOutput json, SectionChange change)
    {
        json.Text("section", change.Section);
        json.Number("changed", change.Changed);
        json.Text("only_in", change.OnlyIn);
        if (change.Largest is { } move) json.Object("largest", () => Write(json, move));
    }

    private static void Write(JsonOutput json, string name, Move[] moves) => json.Objects(name, moves, move => Write(json, move));

    private static void Write(JsonOutput json, Move move)
    {
        json.Text("quantity", move.Quantity);
        if (move.Policy is not null) json.Text("policy", move.Policy);
        if (move.Year is not null) json.Number("year", move.Year);
        json.Number("a", move.A);
        json.Number("b", move.B);
        json.Number("difference", move.Difference);
        json.Number("relative", move.Relative);
        if (move.Level is { } level) json.Named([("level_a", level.A), ("level_b", level.B)]);
        if (move.Unlike is not null) json.Text("unlike", move.Unlike);
    }
}
