using System.Buffers;
using System.Runtime.CompilerServices;

namespace ChubMackerel.Numerics.Summaries;

/// <summary>Counts of values that are 0 or more, in bins of fixed bounds, so that histograms merge exactly and in any order.</summary>
/// <remarks>
/// A value's bin is its exponent and the first eight bits of its fraction, so no bin is wider than 1/256 of its values. A collapsing
/// stock spreads over many powers of ten and leaves most bins empty, so only the others are kept.
/// </remarks>
/// <param name="Steps">Pairs of bytes: move on so many bins, starting at that of the lowest value, and add so many to its count.</param>
/// <param name="AtHighest">Values that equal the highest but for rounding, as a quota that is met does. They have their bins too.</param>
internal sealed record Histogram(byte[] Steps, int Count, double Lowest, double Highest, int AtHighest)
{
    /// <summary>The most by which a quantile can differ from that of the values themselves, as a share of it.</summary>
    public const double RelativeError = 1.0 / 256;

    private const int DroppedBits = 44;

    /// <summary>Values below the first count as 0, and those above the second as that.</summary>
    private const double Smallest = 1e-40, Largest = 1e100;

    private const double Rounding = 1e-10;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Histogram Of(ReadOnlySpan<double> values)
    {
        (double lowest, double highest, int atHighest) = (double.MaxValue, 0, 0);
        foreach (double value in values) (lowest, highest) = (value < lowest ? value : lowest, value > highest ? value : highest);
        (int[] counts, int first) = (EmptyBins(lowest, highest), BinOf(lowest));
        foreach (double value in values)
        {
            if (!double.IsNaN(value)) counts[BinOf(value) - first]++;
            if (value >= highest * (1 - Rounding)) atHighest++;
        }

        return new Histogram(StepsOf(counts, lowest, highest), values.Length, lowest, highest, atHighest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Histogram Merge(IReadOnlyCollection<Histogram> all)
    {
        (double lowest, double highest) = (all.Min(part => part.Lowest), all.Max(part => part.Highest));
        int[] counts = EmptyBins(lowest, highest);
        foreach (Histogram part in all)
        {
            for (int i = 0, bin = BinOf(part.Lowest) - BinOf(lowest); i < part.Steps.Length; i += 2)
            {
                counts[bin += part.Steps[i]] += part.Steps[i + 1];
            }
        }

        int atHighest = all.Where(part => part.Highest >= highest * (1 - Rounding)).Sum(part => part.AtHighest);
        return new Histogram(StepsOf(counts, lowest, highest), all.Sum(part => part.Count), lowest, highest, atHighest);
    }

    /// <summary>Linear between order statistics, like <see cref="Quantiles"/>.</summary>
    public double Quantile(double probability)
    {
        double place = probability * (Count - 1), below = Ranked((int)place);
        return below + (place - (int)place) * (Ranked(Math.Min((int)place + 1, Count - 1)) - below);
    }

    private static int BinOf(double value) => (int)(BitConverter.DoubleToInt64Bits(Math.Clamp(value, Smallest, Largest)) >> DroppedBits);

    private static double StartOf(int bin) => BitConverter.Int64BitsToDouble((long)bin << DroppedBits);

    private static int[] EmptyBins(double lowest, double highest)
    {
        int[] counts = ArrayPool<int>.Shared.Rent(Math.Max(1, BinOf(highest) - BinOf(lowest) + 1));
        Array.Clear(counts);
        return counts;
    }

    /// <summary>Gives the counts back to the pool.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] StepsOf(int[] counts, double lowest, double highest)
    {
        var steps = new List<byte>();
        for (int bin = 0, at = 0, last = BinOf(highest) - BinOf(lowest); bin <= last; bin++)
        {
            for (int left = counts[bin]; left > 0;)
            {
                int move = Math.Min(bin - at, byte.MaxValue), added = (at += move) == bin ? Math.Min(left, byte.MaxValue) : 0;
                steps.Add((byte)move);
                steps.Add((byte)added);
                left -= added;
            }
        }

        ArrayPool<int>.Shared.Return(counts);
        return [.. steps];
    }

    /// <summary>The value of a rank, counted from 0, if each bin's values are spread evenly over it.</summary>
    private double Ranked(int rank)
    {
        if (rank >= Count - AtHighest) return Highest;
        (int bin, int inBin) = (BinOf(Lowest), 0);
        for (int i = 0; i < Steps.Length && (Steps[i] == 0 || rank >= inBin); i += 2)
        {
            (bin, rank, inBin) = Steps[i] == 0 ? (bin, rank, inBin + Steps[i + 1]) : (bin + Steps[i], rank - inBin, Steps[i + 1]);
        }

        (double from, double to) = (Math.Max(StartOf(bin), Lowest), Math.Min(StartOf(bin + 1), Highest));
        return bin == BinOf(0) ? 0 : from + (to - from) * (rank + 0.5) / inBin;
    }
}
