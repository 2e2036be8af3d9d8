using OxyPlot;
using SkiaSharp;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>Turns OxyPlot's drawing into a PNG, with Skia.</summary>
internal sealed class PngCanvas : Canvas, IDisposable
{
    /// <summary>Pixels for each of the SVG's. It gives about 300 to the inch across an A4 page.</summary>
    public const float Zoom = 2.5f;

    private readonly SKBitmap bitmap;
    private readonly SKCanvas canvas;
    private readonly Typefaces fonts;

    public PngCanvas(int width, int height, Typefaces fonts)
    {
        this.fonts = fonts;
        bitmap = new SKBitmap((int)Math.Ceiling(Zoom * width), (int)Math.Ceiling(Zoom * height), SKColorType.Rgba8888, SKAlphaType.Opaque);
        canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale(Zoom);
    }

    public byte[] ToPng()
    {
        // Flat colours need no filter, and trying each would take most of the time.
        using SKPixmap pixels = bitmap.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 4))!;
        return png.ToArray();
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode mode, double[]? dashArray, LineJoin lineJoin)
    {
        if (points.Count < 2) return;
        using SKPath path = PathOf(points, isClosed: false);
        Paint(paint => canvas.DrawPath(path, paint), OxyColors.Undefined, stroke, thickness, dashArray);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode mode, double[]? dashes,
        LineJoin join)
    {
        if (points.Count < 3) return;
        using SKPath path = PathOf(points, isClosed: true);
        Paint(paint => canvas.DrawPath(path, paint), fill, stroke, thickness, dashes);
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode mode) =>
        Paint(paint => canvas.DrawCircle(At(rect.Center), (float)rect.Width / 2, paint), fill, stroke, thickness, null);

    public void Dispose()
    {
        canvas.Dispose();
        bitmap.Dispose();
    }

    protected override void Write(Lettering lettering)
    {
        (string Text, SKFont Font)[] runs = fonts.Runs(lettering.Text, lettering.Size, lettering.IsBold);
        float width = runs.Sum(run => run.Font.MeasureText(run.Text));
        float left = lettering.Across switch { HorizontalAlignment.Left => 0, HorizontalAlignment.Center => -width / 2, _ => -width };
        using var paint = new SKPaint { Color = lettering.Fill.ToUint(), IsAntialias = true };
        canvas.Save();
        canvas.Translate(At(lettering.Anchor));
        canvas.RotateDegrees((float)lettering.Rotation);
        foreach ((string text, SKFont font) in runs)
        {
            canvas.DrawText(text, left, (float)lettering.Baseline, SKTextAlign.Left, font, paint);
            left += font.MeasureText(text);
        }

        canvas.Restore();
    }

    protected override void Clip(long x, long y, long width, long height)
    {
        canvas.Save();
        canvas.ClipRect(SKRect.Create(x, y, width, height));
    }

    protected override void ResetClip() => canvas.Restore();

    private static SKPoint At(ScreenPoint point) => new((float)Near(point.X), (float)Near(point.Y));

    private static SKPath PathOf(IList<ScreenPoint> points, bool isClosed)
    {
        using var path = new SKPathBuilder();
        path.AddPoly([.. points.Select(At)], isClosed);
        return path.Detach();
    }

    private static void Paint(Action<SKPaint> draw, OxyColor fill, OxyColor stroke, double width, double[]? dashes)
    {
        using var paint = new SKPaint { IsAntialias = true, Color = fill.ToUint() };
        if (fill.IsVisible()) draw(paint);
        if (!stroke.IsVisible() || width <= 0) return;
        using SKPathEffect? effect =
            dashes is null ? null : SKPathEffect.CreateDash([.. DashLengths(dashes, width).Select(length => (float)length)], 0);
        (paint.Color, paint.IsStroke, paint.StrokeWidth) = (stroke.ToUint(), true, (float)width);
        (paint.StrokeJoin, paint.PathEffect) = (SKStrokeJoin.Round, effect);
        draw(paint);
    }
}
