using System.Text.Json;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Comparing;

/// <summary>
/// A member of a scenario's results in which something moved. This misses nothing, but takes no account of units or years.
/// </summary>
/// <param name="Changed">How many of its numbers and flags did, or are in one run only.</param>
/// <param name="OnlyIn">"A" or "B", if only that run has the member.</param>
/// <param name="Largest">The number that moved most for its size, by its path.</param>
internal sealed record SectionChange(string Section, int Changed, string? OnlyIn, Move? Largest)
{
    /// <summary>These only repeat or follow from what the other members, or the comparison of data and settings, have.</summary>
    private static readonly string[] Repeats =
    [
        .. new[] { nameof(Verdict.Checks), nameof(Advice.FullProjection), nameof(Advice.FullBacktest) }.Select(Field.NameOf),
        .. Field.Of(typeof(Basis)).Select(field => field.Name),
    ];

    public static SectionChange[] Between(JsonElement a, JsonElement b) =>
    [
        .. from section in NamesIn(a).Union(NamesIn(b)).Except(Repeats)
           let onlyIn = !NamesIn(a).Contains(section) ? "B" : !NamesIn(b).Contains(section) ? "A" : null
           let moved = Leaves(section, Member(a, section), Member(b, section)).Where(move => move.HasMoved).ToArray()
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
    private static IEnumerable<Move> Leaves(string path, JsonElement a, JsonElement b)
    {
        if (a.ValueKind == JsonValueKind.Object || b.ValueKind == JsonValueKind.Object)
        {
            IEnumerable<string> names = a.ValueKind == b.ValueKind ? NamesIn(a).Intersect(NamesIn(b)) : NamesIn(a).Union(NamesIn(b));
            return names.SelectMany(name => Leaves($"{path}.{name}", Member(a, name), Member(b, name)));
        }

        JsonElement[] inA = ItemsOf(a);
        JsonElement[] inB = ItemsOf(b);
        return inA.Length + inB.Length == 0
            ? [new Move(path, NumberOf(a), NumberOf(b))]
            : Enumerable.Range(0, Math.Max(inA.Length, inB.Length))
                .SelectMany(i => Leaves($"{path}[{i}]", inA.ElementAtOrDefault(i), inB.ElementAtOrDefault(i)));
    }

    private static IEnumerable<string> NamesIn(JsonElement json) =>
        json.ValueKind == JsonValueKind.Object ? json.EnumerateObject().Select(member => member.Name) : [];

    private static JsonElement Member(JsonElement json, string name) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty(name, out JsonElement member) ? member : default;

    private static JsonElement[] ItemsOf(JsonElement json) => json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray()] : [];

    private static double NumberOf(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number ? json.GetDouble() : json.ValueKind == JsonValueKind.True ? 1 : double.NaN;
}
