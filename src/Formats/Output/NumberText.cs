using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ChubMackerel.Formats.Output;

/// <summary>Writes a finite number with 12 significant digits, which is more than any fit is accurate to.</summary>
/// <remarks>A fit has thousands of numbers, and the library's exact formatting of them cost a tenth as much as the fit itself.</remarks>
internal static class NumberText
{
    public const int Room = 32;

    private const int Digits = 12;
    private const ulong Largest = 1_000_000_000_000;

    /// <summary>The powers of ten that a double holds exactly.</summary>
    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17];

    /// <summary>Writes at the start of <paramref name="text"/>, which must have <see cref="Room"/>, and returns the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double value, Span<byte> text)
    {
        double size = Math.Abs(value);
        bool isSmallWhole = size < 1e6 && value == (int)value;
        if (isSmallWhole || size is not (>= 1e-5 and < 1e11))
        {
            _ = isSmallWhole
                ? ((int)value).TryFormat(text, out int written, provider: null)
                : value.TryFormat(text, out written, "g12", provider: null);
            return written;
        }

        // 78913 / 2¹⁸ is log₁₀ 2, so this many decimals are right or one too many.
        int decimals = Digits - 1 - (((int)(BitConverter.DoubleToInt64Bits(size) >> 52) - 1023) * 78913 >> 18);
        ulong digits = (ulong)(long)(size * PowersOfTen[decimals] + 0.5);
        if (digits >= Largest) digits = (ulong)(long)(size * PowersOfTen[--decimals] + 0.5);

        // The digits end at place 24, with zeros before them. Whole vectors are copied from there, and their excess is ignored.
        Span<byte> padded = stackalloc byte[48];
        (ulong high, ulong low) = Math.DivRem(digits, 100_000_000);
        BinaryPrimitives.WriteUInt64LittleEndian(padded, EightDigits(0));
        BinaryPrimitives.WriteUInt64LittleEndian(padded[8..], EightDigits((uint)high));
        BinaryPrimitives.WriteUInt64LittleEndian(padded[16..], EightDigits((uint)low));
        int sign = value < 0 ? 1 : 0, point = 24 - decimals, whole = Math.Max((digits >= Largest ? Digits + 1 : Digits) - decimals, 1);
        text[0] = (byte)'-';
        Vector128.Create<byte>(padded[(point - whole)..]).CopyTo(text[sign..]);
        text[sign + whole] = (byte)'.';
        Vector128.Create<byte>(padded[point..]).CopyTo(text[(sign + whole + 1)..]);
        text[sign + whole + 17] = padded[point + 16];
        while (decimals > 0 && padded[point + decimals - 1] == '0') decimals--;
        return sign + whole + (decimals > 0 ? 1 + decimals : 0);
    }

    /// <summary>The characters of a number below 10⁸, the first in the lowest byte. Each step splits every part in two at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong EightDigits(uint number)
    {
        ulong fours = number / 10_000 | (ulong)(number % 10_000) << 32, hundreds = fours * 10_486 >> 20 & 0x7F_0000_007F;
        ulong twos = hundreds | (fours - 100 * hundreds) << 16, tens = twos * 103 >> 10 & 0xF_000F_000F_000F;
        return tens | (twos - 10 * tens) << 8 | 0x3030_3030_3030_3030;
    }
}
