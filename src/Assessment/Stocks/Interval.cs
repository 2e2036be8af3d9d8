namespace ChubMackerel.Assessment.Stocks;

/// <summary>Consecutive ages or years, both ends included.</summary>
internal readonly record struct Interval(int First, int Last)
{
    public int Count => Last - First + 1;

    /// <summary>From the least of some values to the greatest; null if there are none.</summary>
    public static Interval? Around(IEnumerable<int> values) => values.ToArray() is [_, ..] all ? new(all.Min(), all.Max()) : null;

    /// <summary>Some values as runs of consecutive ones, in rising order.</summary>
    public static IEnumerable<Interval> Runs(IEnumerable<int> values) => values.Distinct().Order().Index()
        .GroupBy(pair => pair.Item - pair.Index, pair => pair.Item).Select(run => new Interval(run.First(), run.Last()));

    /// <summary>The numbers from 0 to below a count, in blocks of a size.</summary>
    public static IEnumerable<Interval> Blocks(int count, int size) =>
        Enumerable.Range(0, count).Chunk(size).Select(block => new Interval(block[0], block[^1]));

    public bool Contains(int value) => value >= First && value <= Last;

    public bool Holds(Interval other) => other.Count > 0 && Contains(other.First) && Contains(other.Last);

    /// <summary>For each of its values, the position of the group that holds it.</summary>
    public int[] GroupOfEach(Interval[] groups) => [.. Values().Select(value => Array.FindIndex(groups, group => group.Contains(value)))];

    public IEnumerable<int> Values() => Enumerable.Range(First, Count);

    /// <summary>As a study file writes it: "2-6", or "3".</summary>
    public override string ToString() => First == Last ? $"{First}" : $"{First}-{Last}";
}
