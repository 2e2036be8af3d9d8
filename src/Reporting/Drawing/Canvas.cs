using OxyPlot;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>What a chart is drawn on. Text is measured without any font, so a chart has one layout in every format.</summary>
internal abstract class Canvas : ClippingRenderContext
{
    public const double FontSize = 12;

    /// <summary>Keeps OxyPlot from reading _{ and ^{ in a name as a subscript or a superscript. It is never written.</summary>
    private const string Guard = "\u0001";

    public static string Literal(string text) => text.Replace("{", $"{Guard}{{", StringComparison.Ordinal);

    public sealed override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string? fontFamily = null,
        double fontSize = FontSize,
        double fontWeight = FontWeights.Normal,
        double rotation = 0,
        HorizontalAlignment across = HorizontalAlignment.Left,
        VerticalAlignment upright = VerticalAlignment.Middle,
        OxySize? maxSize = null)
    {
        if (string.IsNullOrEmpty(text)) return;
        if (maxSize is { Width: > 0 } most) text = TextWidth.Fit(text, fontSize, most.Width);
        double baseline = fontSize * upright switch { VerticalAlignment.Top => 0.85, VerticalAlignment.Middle => 0.35, _ => -0.25 };
        text = text.Replace(Guard, "", StringComparison.Ordinal);
        Write(new Lettering(text, p, baseline, rotation, across, fontSize, fontWeight >= FontWeights.Bold, fill));
    }

    public sealed override OxySize MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new(TextWidth.Of(text, fontSize), 1.15 * fontSize);

    /// <summary>A place far outside the figure is brought nearer, where viewers still draw a line to it.</summary>
    protected static double Near(double pixels) => Math.Clamp(pixels, -1e5, 1e5);

    /// <summary>In pixels.</summary>
    protected static IEnumerable<double> DashLengths(double[] dashes, double width) => dashes.Select(dash => dash * 1.3 * width);

    protected abstract void Write(Lettering lettering);

    /// <summary>The margin keeps a dot on the frame whole.</summary>
    protected sealed override void SetClip(OxyRect box) =>
        Clip((long)box.Left - 3, (long)box.Top - 3, (long)box.Width + 7, (long)box.Height + 7);

    protected abstract void Clip(long x, long y, long width, long height);

    /// <param name="Baseline">How far below the anchor it is, before the rotation about the anchor.</param>
    protected readonly record struct Lettering(
        string Text, ScreenPoint Anchor, double Baseline, double Rotation, HorizontalAlignment Across, double Size, bool IsBold,
        OxyColor Fill);
}
