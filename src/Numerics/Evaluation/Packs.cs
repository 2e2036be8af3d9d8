using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Pack = System.Runtime.Intrinsics.Vector512<double>;

namespace ChubMackerel.Numerics.Evaluation;

/// <summary>Arithmetic on packs of eight doubles.</summary>
/// <remarks>
/// Every kernel is written for eight lanes, which .NET runs as one 512-bit, two 256-bit or four 128-bit instructions, or as
/// scalars. Only correctly rounded operations are used, in a fixed order, so the bits are the same at every width. That is
/// why Sum, Exp and Log are written here: the library's own make no such promise.
/// </remarks>
internal static class Packs
{
    public const int Lanes = 8;

    // Adding 1.5 · 2⁵² rounds to a whole number and leaves it in the low bits.
    private const double RoundingShift = 6755399441055744;
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;
    private const double SmallestNormal = 2.2250738585072014e-308;

    public static int RoundUp(int count) => (count + Lanes - 1) / Lanes * Lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack Fma(Pack a, Pack b, Pack c) => Vector512.FusedMultiplyAdd(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Pack x) => Sum(x.GetLower() + x.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector256<double> four)
    {
        Vector128<double> two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }

    public static ref double Lane(Pack[] packs, int index, int lane) =>
        ref MemoryMarshal.Cast<Pack, double>(packs.AsSpan())[index * Lanes + lane];

    /// <summary>Puts a value in one lane of each pack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SetLane(Pack[] packs, int lane, double[] values)
    {
        for (int i = 0; i < packs.Length; i++) Lane(packs, i, lane) = values[i];
    }

    /// <summary>The sum in each lane.</summary>
    public static Pack Total(ReadOnlySpan<Pack> packs)
    {
        Pack sum = Pack.Zero;
        foreach (Pack pack in packs) sum += pack;
        return sum;
    }

    /// <summary>Σ a·b in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack Dot(Pack[] a, Pack[] b)
    {
        Pack sum = Pack.Zero;
        for (int i = 0; i < a.Length; i++) sum = Fma(a[i], b[i], sum);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pack Exp(Pack x)
    {
        Exp(in x, out Pack result);
        return result;
    }

    /// <summary>exp(x) = 2ᵏ·exp(r) with |r| ≤ ½ log 2, by Taylor's series. It is 0 below −708 and infinite above 709.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Exp(in Pack argument, out Pack result)
    {
        Pack x = argument;
        Pack shifted = Fma(x, Vector512.Create(1.4426950408889634), Vector512.Create(RoundingShift));
        Pack k = shifted - Vector512.Create(RoundingShift);
        Pack r = Fma(k, Vector512.Create(-Ln2Low), Fma(k, Vector512.Create(-Ln2High), x));

        // The even and the odd terms are summed side by side, which halves the processor's wait.
        Pack r2 = r * r, even = Vector512.Create(1 / 479001600.0), odd = Vector512.Create(1 / 6227020800.0);
        (even, odd) = (Horner(even, r2, 1 / 3628800.0), Horner(odd, r2, 1 / 39916800.0));
        (even, odd) = (Horner(even, r2, 1 / 40320.0), Horner(odd, r2, 1 / 362880.0));
        (even, odd) = (Horner(even, r2, 1 / 720.0), Horner(odd, r2, 1 / 5040.0));
        (even, odd) = (Horner(even, r2, 1 / 24.0), Horner(odd, r2, 1 / 120.0));
        (even, odd) = (Horner(even, r2, 1 / 2.0), Horner(odd, r2, 1 / 6.0));
        Pack series = Pack.One + Fma(Fma(odd, r, even), r2, r);

        Pack y = series * ((shifted.AsUInt64() + Vector512.Create(1023UL)) << 52).AsDouble();
        y = Vector512.AndNot(y, Vector512.LessThan(x, Vector512.Create(-708.0)));
        result = Vector512.ConditionalSelect(
            Vector512.GreaterThan(x, Vector512.Create(709.0)), Vector512.Create(double.PositiveInfinity), y);
    }

    /// <summary>
    /// log(2ᵏ·m) = k·log 2 + 2·atanh((m − 1)/(m + 1)) with √½ ≤ m &lt; √2. It is NaN unless x is a positive, finite, normal number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Log(in Pack argument, out Pack result)
    {
        const ulong one = 0x3FF0000000000000, rootHalf = 0x3FE6A09E667F3BCD, twoToThe52 = 0x4330000000000000, fraction = (1UL << 52) - 1;
        Pack x = argument;
        Vector512<ulong> bits = x.AsUInt64() + Vector512.Create(one - rootHalf);
        Pack k = ((bits >>> 52) | Vector512.Create(twoToThe52)).AsDouble() - Vector512.Create(4503599627370496.0 + 1023);
        Pack m = ((bits & Vector512.Create(fraction)) + Vector512.Create(rootHalf)).AsDouble();
        Pack s = (m - Pack.One) / (m + Pack.One);
        Pack s2 = s * s, s4 = s2 * s2, even = Vector512.Create(2 / 19.0), odd = Vector512.Create(2 / 21.0);
        (even, odd) = (Horner(even, s4, 2 / 15.0), Horner(odd, s4, 2 / 17.0));
        (even, odd) = (Horner(even, s4, 2 / 11.0), Horner(odd, s4, 2 / 13.0));
        (even, odd) = (Horner(even, s4, 2 / 7.0), Horner(odd, s4, 2 / 9.0));
        (even, odd) = (Horner(even, s4, 2 / 3.0), Horner(odd, s4, 2 / 5.0));
        Pack series = Horner(Fma(odd, s2, even), s2, 2);

        Pack y = Fma(k, Vector512.Create(Ln2High), Fma(s, series, k * Vector512.Create(Ln2Low)));
        Pack valid = Vector512.GreaterThanOrEqual(x, Vector512.Create(SmallestNormal)) & Vector512.LessThanOrEqual(
            x, Vector512.Create(double.MaxValue));
        result = Vector512.ConditionalSelect(valid, y, Vector512.Create(double.NaN));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Pack Horner(Pack sum, Pack x, double coefficient) => Fma(sum, x, Vector512.Create(coefficient));

    /// <summary>NaN in a lane that has no finite value.</summary>
    public static Pack MeanOfFinite(ReadOnlySpan<Pack> values)
    {
        (Pack sum, Pack count) = (Pack.Zero, Pack.Zero);
        foreach (Pack value in values)
        {
            (sum, count) = (sum + (Vector512.IsFinite(value) & value), count + (Vector512.IsFinite(value) & Pack.One));
        }
        return sum / count;
    }
}
