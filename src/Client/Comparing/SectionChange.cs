using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Client.Comparing;

/// <summary>
/// A member of a scenario's results in which something moved. This misses nothing, but takes no account of units or years.
/// </summary>
/// <param name="Changed">How many of its numbers and flags did, or are in one run only.</param>
/// <param name="OnlyIn">"A" or "B", if only that run has the member.</param>
/// <param name="Largest">The number that moved most for its size, by its path.</param>
internal sealed record SectionChange(string Section, int Changed, string? OnlyIn, Move? Largest)
{
    public static SectionChange[] Between(Node a, Node b) =>
    [
        .. from section in a.Members().Concat(b.Members()).Select(member => member.Name).Distinct()
           where section != "checks" // They only repeat numbers from the other members, and later releases add to them.
           let onlyIn = a[section].IsAbsent ? "B" : b[section].IsAbsent ? "A" : null
           let moved = Leaves(section, a[section], b[section]).Where(move => move.HasMoved).ToArray()
           where moved.Length > 0
           select new SectionChange(
               section,
               moved.Length,
               onlyIn,
               moved.Where(move => double.IsFinite(move.Difference))
                   .MaxBy(m => Math.Abs(m.Difference) / Math.Max(Math.Abs(m.A), Math.Abs(m.B)))),
    ];

    /// <summary>
    /// A field that only one run's object has is passed over, as a later release adds fields to results that are the same.
    /// </summary>
    private static IEnumerable<Move> Leaves(string path, Node a, Node b)
    {
        if (a.Members().Any() || b.Members().Any())
        {
            IEnumerable<string> names = a.Members().Concat(b.Members()).Select(member => member.Name).Distinct();
            return names.Where(name => !a.Exists || !b.Exists || !(a[name].IsAbsent || b[name].IsAbsent))
                .SelectMany(name => Leaves($"{path}.{name}", a[name], b[name]));
        }

        (Node[] inA, Node[] inB) = ([.. a.Items()], [.. b.Items()]);
        return inA.Length + inB.Length == 0
            ? [new Move(path, a.Flag ? 1 : a.Number, b.Flag ? 1 : b.Number)]
            : Enumerable.Range(0, Math.Max(inA.Length, inB.Length))
                .SelectMany(i => Leaves($"{path}[{i}]", inA.ElementAtOrDefault(i) ?? Node.None, inB.ElementAtOrDefault(i) ?? Node.None));
    }
}
