using System.Buffers;
using System.Runtime.CompilerServices;

namespace ChubMackerel.Formats.Results;

/// <summary>Writes a finite number with 12 significant digits, which is more than any fit is accurate to.</summary>
/// <remarks>A fit has thousands of numbers, and the library's exact formatting of them cost a tenth as much as the fit itself.</remarks>
internal static class NumberText
{
    private const int Digits = 12;
    private const long Largest = 1_000_000_000_000;

    /// <summary>The powers of ten that a double holds exactly.</summary>
    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(double value, ArrayBufferWriter<byte> output)
    {
        Span<byte> text = output.GetSpan(32);
        double size = Math.Abs(value);
        bool isSmallWhole = size < 1e6 && value == (int)value;
        if (isSmallWhole || size is not (>= 1e-5 and < 1e11))
        {
            _ = isSmallWhole
                ? ((int)value).TryFormat(text, out int written, provider: null)
                : value.TryFormat(text, out written, "g12", provider: null);
            output.Advance(written);
            return;
        }

        // 78913 / 2¹⁸ is log₁₀ 2, so this many decimals are right or one too many.
        int decimals = Digits - 1 - (Math.ILogB(size) * 78913 >> 18);
        long digits = (long)(size * PowersOfTen[decimals] + 0.5);
        if (digits >= Largest) digits = (long)(size * PowersOfTen[--decimals] + 0.5);

        // The digits go in place with zeros before them, and the whole part then moves left to make room for the point.
        int sign = value < 0 ? 1 : 0, count = Math.Max(digits >= Largest ? Digits + 1 : Digits, decimals + 1), whole = count - decimals;
        text[0] = (byte)'-';
        Span<byte> number = text[sign..];
        for (int place = count; place > 0; place -= 2)
        {
            (digits, long pair) = Math.DivRem(digits, 100);
            (number[place - 1], number[place]) = ((byte)('0' + (uint)pair / 10), (byte)('0' + (uint)pair % 10));
        }

        for (int place = 0; place < whole; place++) number[place] = number[place + 1];
        number[whole] = (byte)'.';
        while (count > whole && number[count] == '0') count--;
        output.Advance(sign + (count > whole ? count + 1 : whole));
    }
}
