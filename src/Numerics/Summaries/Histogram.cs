namespace ChubMackerel.Numerics.Summaries;

/// <summary>Counts of values that are 0 or more, in bins of fixed bounds, so that histograms merge exactly and in any order.</summary>
/// <remarks>A value's bin is its exponent and the first eight bits of its fraction, so no bin is wider than 1/256 of its values.</remarks>
/// <param name="Zeros">Values too small to be told from 0.</param>
/// <param name="AtHighest">Values that equal the highest but for rounding, as a quota that is met does. They have their bins too.</param>
internal sealed record Histogram(int FirstBin, int[] Counts, int Zeros, double Lowest, double Highest, int AtHighest)
{
    /// <summary>The most by which a quantile can differ from that of the values themselves, as a share of it.</summary>
    public const double RelativeError = 1.0 / 256;

    private const int DroppedBits = 44;
    private const double Smallest = 1e-40, Rounding = 1e-10;

    public static Histogram Of(ReadOnlySpan<double> values)
    {
        (double lowest, double highest, double lowestBinned) = (double.MaxValue, 0, double.MaxValue);
        foreach (double value in values)
        {
            if (value < lowest) lowest = value;
            if (value > highest) highest = value;
            if (value >= Smallest && value < lowestBinned) lowestBinned = value;
        }

        (int first, int zeros, int atHighest) = (BinOf(Math.Min(lowestBinned, highest)), 0, 0);
        var counts = new int[highest < Smallest ? 0 : BinOf(highest) - first + 1];
        foreach (double value in values)
        {
            if (value >= Smallest) counts[BinOf(value) - first]++;
            else zeros++;
            if (value >= highest * (1 - Rounding)) atHighest++;
        }

        return new Histogram(first, counts, zeros, lowest, highest, atHighest);
    }

    public static Histogram Merge(IReadOnlyCollection<Histogram> all)
    {
        Histogram[] filled = [.. all.Where(part => part.Counts.Length > 0)];
        int first = filled.Select(part => part.FirstBin).DefaultIfEmpty().Min();
        var counts = new int[filled.Select(part => part.FirstBin + part.Counts.Length - first).DefaultIfEmpty().Max()];
        foreach (Histogram part in filled)
        {
            for (int i = 0; i < part.Counts.Length; i++) counts[part.FirstBin - first + i] += part.Counts[i];
        }

        double highest = all.Max(part => part.Highest);
        int atHighest = all.Where(part => part.Highest >= highest * (1 - Rounding)).Sum(part => part.AtHighest);
        return new Histogram(first, counts, all.Sum(part => part.Zeros), all.Min(part => part.Lowest), highest, atHighest);
    }

    /// <summary>Linear between order statistics, like <see cref="Quantiles"/>.</summary>
    public double Quantile(double probability)
    {
        int count = Zeros + Counts.Sum();
        double place = probability * (count - 1), below = Ranked((int)place, count);
        return below + (place - (int)place) * (Ranked(Math.Min((int)place + 1, count - 1), count) - below);
    }

    private static int BinOf(double value) => (int)(BitConverter.DoubleToInt64Bits(value) >> DroppedBits);

    private static double StartOf(int bin) => BitConverter.Int64BitsToDouble((long)bin << DroppedBits);

    /// <summary>The value of a rank, counted from 0, if each bin's values are spread evenly over it.</summary>
    private double Ranked(int rank, int count)
    {
        if (rank >= count - AtHighest) return Highest;
        if ((rank -= Zeros) < 0) return 0;
        int i = 0;
        for (; rank >= Counts[i]; i++) rank -= Counts[i];
        (double from, double to) = (Math.Max(StartOf(FirstBin + i), Lowest), Math.Min(StartOf(FirstBin + i + 1), Highest));
        return from + (to - from) * (rank + 0.5) / Counts[i];
    }
}
