using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace ChubMackerel.Numerics.Summaries;

/// <summary>Exact quantiles, linear between order statistics (R's default).</summary>
internal static class Quantiles
{
    private const int BucketBits = 10;

    public static double[] Of(IEnumerable<double> values, params double[] probabilities) =>
        [.. probabilities.Select(p => values.QuantileCustom(p, QuantileDefinition.R7))];

    /// <summary>
    /// The same for thousands of values that are 0 or more, and several times faster. Such doubles sort as their bits do, so they are
    /// counted into buckets by their leading bits, and only the buckets that hold a wanted rank are searched.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] OfMany(ReadOnlySpan<double> values, double[] probabilities)
    {
        ReadOnlySpan<ulong> bits = MemoryMarshal.Cast<double, ulong>(values);
        (ulong lowest, ulong highest) = (ulong.MaxValue, 0);
        foreach (ulong value in bits) (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        int shift = Math.Max(0, 64 - BitOperations.LeadingZeroCount(highest - lowest) - BucketBits);
        Span<int> ends = stackalloc int[(1 << BucketBits) + 1];
        foreach (ulong value in bits) ends[(int)((value - lowest) >> shift) + 1]++;
        for (int bucket = 1; bucket < ends.Length; bucket++) ends[bucket] += ends[bucket - 1];
        double[] grouped = ArrayPool<double>.Shared.Rent(values.Length), quantiles = new double[probabilities.Length];
        for (int i = 0; i < bits.Length; i++) grouped[ends[(int)((bits[i] - lowest) >> shift)]++] = values[i];
        for (int i = 0; i < quantiles.Length; i++)
        {
            double place = probabilities[i] * (values.Length - 1), below = Ranked(grouped, ends, (int)place);
            quantiles[i] = below + (place - (int)place) * (Ranked(grouped, ends, Math.Min((int)place + 1, values.Length - 1)) - below);
        }

        ArrayPool<double>.Shared.Return(grouped);
        return quantiles;
    }

    private static double Ranked(double[] grouped, ReadOnlySpan<int> ends, int rank)
    {
        int bucket = ends.IndexOfAnyExceptInRange(0, rank), first = bucket > 0 ? ends[bucket - 1] : 0;
        return ArrayStatistics.OrderStatisticInplace(grouped[first..ends[bucket]], rank - first + 1);
    }
}
