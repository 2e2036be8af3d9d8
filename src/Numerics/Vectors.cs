using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ChubMackerel.Numerics.Evaluation;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics;

/// <summary>Vector arithmetic whose result does not depend on the processor's vector width.</summary>
internal static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Pack> left = MemoryMarshal.Cast<double, Pack>(a), right = MemoryMarshal.Cast<double, Pack>(b);
        Pack packs = Pack.Zero;
        for (int i = 0; i < left.Length; i++) packs = Packs.Fma(left[i], right[i], packs);
        double sum = Packs.Sum(packs);
        for (int i = left.Length * Packs.Lanes; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        Pack packs = Pack.Zero;
        foreach (Pack pack in MemoryMarshal.Cast<double, Pack>(x)) packs += pack;
        double sum = Packs.Sum(packs);
        foreach (double rest in x[(x.Length / Packs.Lanes * Packs.Lanes)..]) sum += rest;
        return sum;
    }

    /// <summary>result = x + scale·direction. The result may be either argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(ReadOnlySpan<double> x, double scale, ReadOnlySpan<double> direction, Span<double> result)
    {
        ReadOnlySpan<Pack> from = MemoryMarshal.Cast<double, Pack>(x), along = MemoryMarshal.Cast<double, Pack>(direction);
        Span<Pack> to = MemoryMarshal.Cast<double, Pack>(result);
        for (int i = 0; i < from.Length; i++) to[i] = Packs.Fma(Vector512.Create(scale), along[i], from[i]);
        for (int i = from.Length * Packs.Lanes; i < x.Length; i++) result[i] = Math.FusedMultiplyAdd(scale, direction[i], x[i]);
    }

    /// <summary>The largest absolute value, or NaN if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        // Without their signs, doubles sort as their bits do, with NaN above infinity.
        ReadOnlySpan<Vector512<long>> packs = MemoryMarshal.Cast<double, Vector512<long>>(x);
        Vector512<long> lanes = Vector512<long>.Zero;
        for (int i = 0; i < packs.Length; i++) lanes = Vector512.Max(lanes, packs[i] & Vector512.Create(long.MaxValue));
        Vector256<long> four = Vector256.Max(lanes.GetLower(), lanes.GetUpper());
        long largest = Math.Max(Math.Max(four[0], four[1]), Math.Max(four[2], four[3]));
        foreach (double rest in x[(packs.Length * Packs.Lanes)..])
        {
            largest = Math.Max(largest, BitConverter.DoubleToInt64Bits(rest) & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    public static double MaxAbsDifference(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double largest = 0;
        for (int i = 0; i < a.Length; i++) largest = Math.Max(largest, Math.Abs(a[i] - b[i]));
        return largest;
    }
}
