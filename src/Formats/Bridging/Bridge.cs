using ChubMackerel.Assessment.Studies;
using ChubMackerel.Numerics.Randomness;
using ChubMackerel.Numerics.Summaries;

namespace ChubMackerel.Formats.Bridging;

/// <summary>The causes in which two runs differ, and the scenarios to fit between them. A set of causes is a bit for each.</summary>
internal sealed class Bridge
{
    public const int MostCauses = 62;

    /// <summary>With this many causes, all orders take 256 fits.</summary>
    private const int MostForAllOrders = 8;

    private const int FitsOfSample = 210, FewestOrders = 8;

    /// <summary>Causes that can only change together are sought up to this many at a time.</summary>
    private const int MostTogether = 3;

    private readonly Hybrids hybrids;
    private readonly Dictionary<string, Hybrid> known = [];

    /// <summary>Those of the hybrids that make no difference, and so simply go with the frame.</summary>
    private readonly string[] idle = [];

    /// <summary>Each cause here is one or more of the hybrids'.</summary>
    private readonly List<string[]> groups = [];

    public Bridge(Hybrids hybrids)
    {
        this.hybrids = hybrids;
        idle = [.. hybrids.Causes.Where(IsIdle)];
        string[] rest = [.. hybrids.Causes.Except(idle)];
        while (rest is not [])
        {
            groups.Add(
                Subsets(rest).FirstOrDefault(next => Of([.. groups.SelectMany(done => done), .. next]).Scenario is not null) ?? rest);
            rest = [.. rest.Except(groups[^1])];
        }

        bool IsIdle(string cause) => AreSame(Of([]), Of([cause])) && AreSame(Of(hybrids.Causes), Of([.. hybrids.Causes.Except([cause])]));

        static bool AreSame(Hybrid one, Hybrid other) => one.Scenario is { } x && other.Scenario is { } y
            && Codec.Encode(x with { SdGroupNames = [] }).SequenceEqual(Codec.Encode(y with { SdGroupNames = [] }));
    }

    /// <summary>In the order of the step-by-step bridge: the usual one, but that a cause waits for any that it needs.</summary>
    public string[] Causes => [.. groups.Select(group => string.Join(" and ", group))];

    public ulong All => (1UL << groups.Count) - 1;

    public IEnumerable<string> Notes => hybrids.Notes();

    public Hybrid this[ulong set] => Of([.. groups.Where((_, i) => (set >> i & 1) == 1).SelectMany(group => group)]);

    /// <summary>Null if all orders are to be taken. Each is as likely as any other whose every step is a valid study.</summary>
    /// <remarks>Each comes with its reverse, and the two together share out exactly what any two causes do to each other.</remarks>
    /// <param name="wanted">How many orders, if not the usual number.</param>
    public int[][][]? SampleOfOrders(int? wanted)
    {
        int count = groups.Count;
        if (count <= MostForAllOrders) return null;
        int size = ((wanted ?? Math.Max(FewestOrders, FitsOfSample / count)) + 1) / 2;

        // Most orders that cannot be read are known without reading them, by the causes that cannot come last.
        (int First, int Then)[] needs =
        [
            .. from first in Enumerable.Range(0, count)
               where this[All - (1UL << first)].Scenario is null
               from then in Enumerable.Range(0, count)
               where then != first && this[All - (1UL << first) - (1UL << then)].Scenario is not null
               select (first, then),
        ];
        var random = new RandomStream(seed: 1, "orders", replicate: 0);
        return
        [
            .. Enumerable.Range(0, 10_000 * size).Select(_ => Enumerable.Range(0, count).OrderBy(_ => random.NextUniform()).ToArray())
                .Where(order => needs.All(need => order.IndexOf(need.First) < order.IndexOf(need.Then)))
                .Take(10 * size).Where(IsValid).Take(size).Select(order => Array.FindAll([order, Reverse(order)], IsValid)),
        ];

        bool IsValid(int[] order) => Shapley.SetsAlong(order).All(set => this[set].Scenario is not null);

        // Causes that need one another take the mirrored places, but keep their own order.
        int[] Reverse(int[] order)
        {
            var bound = new Queue<int>(order.Where(IsBound));
            return [.. order.Reverse().Select(cause => IsBound(cause) ? bound.Dequeue() : cause)];
        }

        bool IsBound(int cause) => needs.Any(need => need.First == cause || need.Then == cause);
    }

    /// <summary>Those of the bridge, and those of all orders or of a sample, that are valid studies.</summary>
    public ulong[] SetsToFit(int[][][]? orders) =>
    [
        .. Shapley.SetsAlong(Enumerable.Range(0, groups.Count)).Prepend(0UL)
            .Union(
                orders?.SelectMany(pair => pair).SelectMany(Shapley.SetsAlong) ?? Enumerable.Range(0, (int)All).Select(set => (ulong)set))
            .Where(set => this[set].Scenario is not null),
    ];

    /// <summary>The smallest first.</summary>
    private static IEnumerable<string[]> Subsets(string[] causes)
    {
        return Enumerable.Range(1, MostTogether).SelectMany(size => OfSize(size, 0));

        IEnumerable<string[]> OfSize(int size, int from) => size == 0 ? [[]]
            : Enumerable.Range(from, causes.Length - from)
                .SelectMany(i => OfSize(size - 1, i + 1), (i, more) => (string[])[causes[i], .. more]);
    }

    private Hybrid Of(string[] ofB)
    {
        HashSet<string> set = [.. ofB, .. ofB.Contains(hybrids.Frame) ? idle : []];
        string key = string.Concat(hybrids.Causes.Select(cause => set.Contains(cause) ? 'B' : 'A'));
        return known.TryGetValue(key, out Hybrid? hybrid) ? hybrid : known[key] = hybrids.Of(set.Contains);
    }
}
