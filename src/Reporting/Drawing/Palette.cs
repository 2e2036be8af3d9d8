using OxyPlot;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>Colours that readers with any common colour blindness can tell apart.</summary>
internal static class Palette
{
    // Okabe and Ito's palette, less its yellow, which is too faint on white.
    public static readonly OxyColor Blue = Rgb(0x0072B2), Vermilion = Rgb(0xD55E00), Green = Rgb(0x009E73), Orange = Rgb(0xE69F00);
    public static readonly OxyColor Purple = Rgb(0xCC79A7), Sky = Rgb(0x56B4E9), Yellow = Rgb(0xF0E442);
    public static readonly OxyColor Ink = Rgb(0x222222), Grey = Rgb(0x8C8C8C), Pale = Rgb(0xBBBBBB), Faint = Rgb(0xEBEBEB);

    private static readonly OxyColor[] Kinds = [Blue, Vermilion, Green, Orange, Purple, Sky];
    private static readonly LineStyle[] Dashes = [LineStyle.Solid, LineStyle.Dash, LineStyle.Dot, LineStyle.DashDot];

    /// <summary>Viridis, short of its palest yellow.</summary>
    private static readonly OxyColor[] Ramp = [Rgb(0x440154), Rgb(0x3E4A89), Rgb(0x26828E), Rgb(0x35B779), Rgb(0xCBD520)];

    /// <summary>For things without an order, counted from 0. When the colours run out, they come again with dashes.</summary>
    public static Pen Category(int i) => new(Kinds[i % Kinds.Length], Dashes[i / Kinds.Length % Dashes.Length]);

    /// <summary>For the i-th of some things in order, such as ages: dark to light.</summary>
    public static OxyColor Ordered(int i, int count)
    {
        double place = (Ramp.Length - 1.0) * i / Math.Max(1, count - 1);
        int below = Math.Min((int)place, Ramp.Length - 2);
        return OxyColor.Interpolate(Ramp[below], Ramp[below + 1], place - below);
    }

    /// <summary>Blue at −1, white at 0 and orange at 1.</summary>
    public static OxyColor Signed(double value) =>
        OxyColor.Interpolate(OxyColors.White, value < 0 ? Sky : Orange, Math.Min(1, Math.Abs(value)));

    public static OxyColor Faded(this OxyColor colour, double opacity) => OxyColor.FromAColor((byte)(255 * opacity), colour);

    private static OxyColor Rgb(uint rgb) => OxyColor.FromUInt32(0xFF000000 | rgb);
}

/// <summary>How a line is drawn. A colour alone makes a solid one.</summary>
internal readonly record struct Pen(OxyColor Colour, LineStyle Dash = LineStyle.Solid, double Width = 1.6)
{
    public static implicit operator Pen(OxyColor colour) => new(colour);
}
