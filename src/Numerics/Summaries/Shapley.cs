using MathNet.Numerics.Statistics;

namespace ChubMackerel.Numerics.Summaries;

/// <summary>Each cause's share of a change: what it adds when its turn comes, averaged over the orders of the causes.</summary>
/// <remarks>
/// A set of causes is a bit for each. An order that passes through a set whose value is undefined is left out. Every other order's steps
/// sum to the whole change, and so the shares do.
/// </remarks>
/// <param name="Shares">NaN if no order is left.</param>
/// <param name="Errors">Their standard errors from sampling the orders; 0 if all were taken.</param>
/// <param name="Orders">How many were averaged.</param>
internal sealed record Shapley(double[] Shares, double[] Errors, double Orders)
{
    /// <summary>
    /// φ(i) = Σ before(S)·after(S + i)·(v(S + i) − v(S)) / before(all), where those two count the orders to and from a set.
    /// </summary>
    public static Shapley OverAll(int causes, Func<ulong, double> valueOf)
    {
        int all = (1 << causes) - 1;
        double[] v = [.. Enumerable.Range(0, all + 1).Select(set => valueOf((ulong)set))];
        (double[] before, double[] after) = (new double[all + 1], new double[all + 1]);
        for (int set = 0; set <= all; set++)
        {
            if (double.IsFinite(v[set])) before[set] = set == 0 ? 1 : Members(set).Sum(bit => before[set - bit]);
            if (double.IsFinite(v[all - set])) after[all - set] = set == 0 ? 1 : Members(set).Sum(bit => after[all - set + bit]);
        }

        double[] shares =
        [
            .. Members(all).Select(bit => Enumerable.Range(0, all + 1).Where(set => (set & bit) == 0 && before[set] * after[set + bit] > 0)
                .Sum(set => before[set] * after[set + bit] * (v[set + bit] - v[set])) / before[all]),
        ];
        return new(shares, new double[causes], before[all]);

        IEnumerable<int> Members(int set) => Enumerable.Range(0, causes).Select(i => 1 << i).Where(bit => (set & bit) != 0);
    }

    /// <param name="draws">Independent draws, each of some orders that are averaged first.</param>
    public static Shapley OverSample(int causes, IEnumerable<int[][]> draws, Func<ulong, double> valueOf)
    {
        double[][][] steps =
            [.. draws.Select(orders => orders.Select(StepsOf).Where(order => order.All(double.IsFinite)).ToArray())
                .Where(left => left is not [])];
        (double Mean, double Sd)[] each =
            [.. Enumerable.Range(0, causes).Select(i => steps.Select(draw => draw.Average(order => order[i])).MeanStandardDeviation())];
        return new(
            [.. each.Select(of => of.Mean)], [.. each.Select(of => of.Sd / Math.Sqrt(steps.Length))], steps.Sum(draw => draw.Length));

        double[] StepsOf(int[] order)
        {
            var byCause = new double[causes];
            foreach ((int cause, ulong set) in order.Zip(SetsAlong(order))) byCause[cause] = valueOf(set) - valueOf(set - (1UL << cause));
            return byCause;
        }
    }

    /// <summary>The set after each step of an order.</summary>
    public static IEnumerable<ulong> SetsAlong(IEnumerable<int> order)
    {
        ulong set = 0;
        foreach (int cause in order) yield return set |= 1UL << cause;
    }
}
