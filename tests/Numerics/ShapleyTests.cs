using ChubMackerel.Numerics.Summaries;
using CsCheck;

namespace ChubMackerel.Tests.Numerics;

public sealed class ShapleyTests
{
    [Fact]
    public void What_causes_give_together_is_shared_equally_among_them()
    {
        static double Value(ulong set) => 10 + 2 * Has(set, 0) - 5 * Has(set, 3) + 8 * Has(set, 0, 1) + 9 * Has(set, 1, 2, 3);

        Shapley all = Shapley.OverAll(4, Value);

        Expect.Close([2 + 4, 4 + 3, 3, -5 + 3], all.Shares, 1e-14);
        Assert.Equal(24, all.Orders);
    }

    [Fact]
    public void An_order_and_its_reverse_are_exact_where_causes_act_in_pairs()
    {
        static double Value(ulong set) => 3 * Has(set, 2) + 8 * Has(set, 0, 1) - 6 * Has(set, 1, 2);

        Shapley sample = Shapley.OverSample(3, [[[0, 1, 2], [2, 1, 0]], [[1, 0, 2], [2, 0, 1]]], Value);

        Assert.Equal([4, 1, 0, 0, 0, 0], [.. sample.Shares, .. sample.Errors]);
    }

    [Fact]
    public void Shares_are_the_means_over_the_orders_that_meet_no_undefined_value() =>
        Expect.ForAll(Gen.Frequency((6, Gen.Double[-5, 5]), (1, Gen.Const(double.NaN))).Array[16], 200, values =>
        {
            double[][] steps =
            [
                .. from code in Enumerable.Range(0, 256)
                   let turn = new[] { code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6 }
                   where turn.Distinct().Count() == 4
                   let added = turn.Select(own => values[Before(turn, own + 1)] - values[Before(turn, own)]).ToArray()
                   where added.All(double.IsFinite)
                   select added,
            ];

            Shapley all = Shapley.OverAll(4, set => values[set]);

            Assert.Equal(steps.Length, all.Orders);
            if (steps is []) Assert.All(all.Shares, share => Assert.Equal(double.NaN, share));
            else Expect.Close(Enumerable.Range(0, 4).Select(i => steps.Average(order => order[i])), all.Shares, 0, absolute: 1e-12);

            static int Before(int[] turn, int limit) => Enumerable.Range(0, 4).Where(i => turn[i] < limit).Sum(i => 1 << i);
        });

    private static int Has(ulong set, params int[] causes) => causes.All(cause => (set >> cause & 1) == 1) ? 1 : 0;
}
