using ChubMackerel.Client.Terminal;
using ChubMackerel.Formats.Text;
using ChubMackerel.Reporting.Comparing;

namespace ChubMackerel.Client.Reports;

/// <summary>A comparison for people: the first scenarios that differ, and a count of the rest.</summary>
internal static class ComparisonText
{
    private const int MostShown = 20, HashLength = 64;

    public static void Write(RunComparison runs)
    {
        Console.WriteLine($"A is {runs.A.Folder} and B is {runs.B.Folder}. Results are in the units of A's data.");
        Write(["source", "A", "B"], runs.Sources().Select(source => new[] { source.Key, Source(source.A), Source(source.B) }));
        if (runs.OnlyInA is [_, ..] lost) Console.WriteLine($"Scenarios only in A: {Words.List(lost)}.");
        if (runs.OnlyInB is [_, ..] gained) Console.WriteLine($"Scenarios only in B: {Words.List(gained)}.");
        (int same, int different) = (0, 0);
        foreach (ScenarioComparison scenario in runs.Scenarios())
        {
            if (scenario.IsSame) same++;
            else if (different++ < MostShown) Write(scenario);
        }

        WriteRisks("Pooled ", runs.Pooled());
        WriteMeasures("pooled closed loop", runs.PooledClosedLoop());
        Console.WriteLine(same + different == 0
            ? "\nThe runs share no scenario name, so no results are compared."
            : $"\nOf {Words.Count(same + different, "shared scenario")}, {different:N0} differ{(different == 1 ? "s" : "")} in settings, "
              + $"data or results.{(different > MostShown ? $" The first {MostShown} are shown; --json gives all." : "")}");

        static string Source(string? text) => text is { Length: HashLength } ? $"sha256 {text[..12]}" : text ?? "(none)";
    }

    private static void Write(ScenarioComparison scenario)
    {
        Console.WriteLine($"\nScenario {scenario.Name}{(scenario.NameInB == scenario.Name ? "" : $", which is {scenario.NameInB} in B")}");
        if (!scenario.ConvergedInA) Console.WriteLine("It did not converge in A. Do not use those numbers.");
        if (!scenario.ConvergedInB) Console.WriteLine("It did not converge in B. Do not use those numbers.");
        Write(["setting", "A", "B"], scenario.Settings.Select(s => new[] { s.Key, s.A ?? "(not set)", s.B ?? "(not set)" }));
        Write(
            ["data", "cells changed", "only in A", "only in B", "largest change"],
            scenario.Data.Select(change => new[]
            {
                change.Table, $"{change.Changed:N0}", $"{change.OnlyInA:N0}", $"{change.OnlyInB:N0}",
                change.Largest is { } cell
                    ? $"{(cell.Age is null ? "" : $"age {cell.Age} ")}in {cell.Year}: {cell.A:g7} to {cell.B:g7}"
                    : "",
            }));
        Moves moves = scenario.Moves;
        if (moves.AnyInAdvice) WriteAdvice(moves);
        else Console.WriteLine("SSB, F, the reference points and the risk table are the same.");
        WriteMeasures("closed loop", moves.ClosedLoop);

        // Once the fit has moved, so has all that rests on it, and its parts need only be named.
        if (moves.AnyInAdvice && moves.Sections.Length > 0)
        {
            Console.WriteLine($"\nResults differ in {string.Join(", ", moves.Sections.Select(change => change.Section))}.");
            return;
        }

        Write(
            ["results", "numbers changed", "largest change"],
            moves.Sections.Select(change => new[]
            {
                change.Section, change.OnlyIn is { } run ? $"only in {run}" : $"{change.Changed:N0}",
                change.Largest is { } move ? $"{move.Quantity}: {move.A:g7} to {move.B:g7}" : "",
            }));
    }

    /// <summary>A reference F is shown as a mean F alone.</summary>
    private static void WriteAdvice(Moves moves)
    {
        Write(
            ["result", "A", "B", "change"],
            [
                .. moves.Latest.Select(move => Row($"{move.Quantity} in {move.Year}", move)),
                .. moves.Largest.Where(move => move.HasMoved).Select(move => Row($"{move.Quantity} moved most in {move.Year}", move)),
                .. moves.ReferencePoints.Where(move => !moves.ReferencePoints.Any(other => other.Quantity == move.Quantity + Moves.AsMeanF))
                    .Select(move => Row(move.Quantity.Replace(Moves.AsMeanF, ", as mean F", StringComparison.Ordinal), move)),
            ]);
        WriteRisks("", moves.Risk);
    }

    private static void WriteMeasures(string heading, Move[] measures) =>
        Write(
            [heading, "A", "B", "change"],
            measures.Where(move => move.HasMoved).Select(move => Row($"{move.Policy}: {move.Quantity}", move)));

    private static string[] Row(string what, Move move) =>
    [
        what + Levels(move),
        Words.Round(move.A),
        Words.Round(move.B),
        move.Unlike is { } why ? $"not compared: {why}" : double.IsFinite(move.Relative) ? $"{100 * move.Relative:+0.00;-0.00;0.00}%" : "-",
    ];

    private static string Levels(Move move) =>
        move.Level is { Exists: true } level ? $" (SSB level {Words.Round(level.A)} in A, {Words.Round(level.B)} in B)" : "";

    private static void WriteRisks(string prefix, Move[] cells)
    {
        foreach (IGrouping<string, Move> table in cells.GroupBy(move => move.Quantity).Where(table => table.Any(move => move.HasMoved)))
        {
            if (table.All(move => double.IsNaN(move.A))) Console.WriteLine($"\n{prefix}{table.Key} is only in B.");
            else if (table.All(move => double.IsNaN(move.B))) Console.WriteLine($"\n{prefix}{table.Key} is only in A.");
            else WriteRisk(prefix + table.Key, [.. table]);
        }
    }

    private static void WriteRisk(string quantity, Move[] cells)
    {
        double?[] years = [.. cells.Select(cell => cell.Year).Distinct().Order()];
        Console.WriteLine($"\n{quantity}{Levels(cells[0])}, in per cent: B, and its change from A in points");
        Write(
            ["policy", .. years.Select(year => $"{year}")],
            cells.GroupBy(cell => cell.Policy!)
                .Select(row => (string[])[row.Key, .. years.Select(year => Cell(row.FirstOrDefault(c => c.Year == year)))]));
        foreach (IGrouping<string?, Move> unlike in cells.Where(cell => cell.Unlike is not null).GroupBy(cell => cell.Unlike))
        {
            Console.WriteLine($"No change is given for {Words.List([.. unlike.Select(cell => cell.Policy).Distinct()])}: {unlike.Key}.");
        }

        static string Cell(Move? move) => move is null || (double.IsNaN(move.A) && double.IsNaN(move.B)) ? "-"
            : double.IsNaN(move.B) ? $"only A: {100 * move.A:F1}"
            : double.IsNaN(move.A) ? $"only B: {100 * move.B:F1}"
            : move.Unlike is not null ? $"A {100 * move.A:F1}, B {100 * move.B:F1}"
            : $"{100 * move.B:F1} ({100 * move.Difference:+0.0;-0.0;0.0})";
    }

    private static void Write(string[] header, IEnumerable<string[]> rows)
    {
        if (rows.ToArray() is not [_, ..] some) return;
        Console.WriteLine();
        Screen.Write(header, some);
    }
}
