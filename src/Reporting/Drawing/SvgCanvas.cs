using System.Net;
using System.Text;
using OxyPlot;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>Turns OxyPlot's drawing into small SVG that serves both as a file and inside a page.</summary>
/// <remarks>
/// OxyPlot's own exporter holds one plot, gives its clips ids that collide within a page, measures only Latin text, and is several
/// times larger. Here a clip is a nested viewport, which needs no id, and shapes of one style share a path.
/// </remarks>
/// <param name="isForOffice">Clips are then the usual clip paths, which more programs know, and the SVG must stand alone.</param>
internal sealed class SvgCanvas(bool isForOffice = false) : Canvas
{
    /// <summary>A reader without Arial gets another font, scaled until its digits are as wide as Arial's, so that labels fit.</summary>
    private const string AsNarrowAsArial = "font-size-adjust:ch-width .556";

    private readonly StringBuilder svg = new();
    private (OxyColor Fill, OxyColor Stroke, double Width, double[]? Dashes)? openPath;
    private (long X, long Y) pen;
    private int clips;

    public string ToSvg(string title, double width, double height)
    {
        EndPath();
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:F0}\" height=\"{height:F0}\" "
            + $"viewBox=\"0 0 {width:F0} {height:F0}\" role=\"img\" font-family=\"Arial, Helvetica, 'Liberation Sans', sans-serif\" "
            + $"font-size=\"{FontSize}\" style=\"{AsNarrowAsArial}\" fill=\"#222\" stroke-linejoin=\"round\">"
            + $"<title>{Escape(title)}</title>"
            + $"<rect width=\"{width:F0}\" height=\"{height:F0}\" fill=\"#fff\"/>{svg}</svg>\n";
    }

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode mode, double[]? dashArray, LineJoin lineJoin)
    {
        if (points.Count < 2 || !stroke.IsVisible()) return;
        BeginPath(OxyColors.Undefined, stroke, thickness, dashArray);
        Trace(points);
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode mode, double[]? dashes,
        LineJoin join)
    {
        if (points.Count < 3) return;
        BeginPath(fill, stroke, thickness, dashes);
        Trace(points);
        svg.Append('z');
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode mode)
    {
        BeginPath(fill, stroke, thickness, null);
        long r = Math.Max(1, Tenths(rect.Width / 2));
        MoveTo(new ScreenPoint(rect.Left, rect.Center.Y));
        Pair('a', r, r).Append(" 0 1 0");
        Pair(' ', 2 * r, 0);
        Pair('a', r, r).Append(" 0 1 0");
        Pair(' ', -2 * r, 0);
    }

    protected override void Write(Lettering lettering)
    {
        (string text, ScreenPoint p, double baseline, double rotation, var across, double fontSize, bool isBold, OxyColor fill) = lettering;
        EndPath();
        Number(svg.Append("<text x=\""), Tenths(p.X));
        Number(svg.Append("\" y=\""), Tenths(p.Y + baseline)).Append('"');
        if (rotation != 0) Pair(' ', Tenths(p.X), Tenths(p.Y), $" transform=\"rotate({rotation}").Append(")\"");
        if (across != HorizontalAlignment.Left)
        {
            svg.Append(across == HorizontalAlignment.Right ? " text-anchor=\"end\"" : " text-anchor=\"middle\"");
        }
        if (fontSize != FontSize) Number(svg.Append(" font-size=\""), Tenths(fontSize)).Append('"');
        if (isBold) svg.Append(" font-weight=\"bold\"");
        if (fill != Palette.Ink) Paint("fill", fill);
        svg.Append('>').Append(Escape(text)).Append("</text>");
    }

    protected override void Clip(long x, long y, long width, long height)
    {
        EndPath();
        string box = $"x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"";
        svg.Append(isForOffice
            ? $"<clipPath id=\"c{++clips}\"><rect {box}/></clipPath><g clip-path=\"url(#c{clips})\">"
            : $"<svg {box} viewBox=\"{x} {y} {width} {height}\">");
    }

    protected override void ResetClip()
    {
        EndPath();
        svg.Append(isForOffice ? "</g>" : "</svg>");
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(XmlText.Of(text));

    /// <summary>Places are kept to a tenth of a pixel.</summary>
    private static long Tenths(double pixels) => (long)Math.Round(10 * Near(pixels));

    private static StringBuilder Number(StringBuilder text, long tenths)
    {
        if (tenths < 0) (_, tenths) = (text.Append('-'), -tenths);
        text.Append(tenths / 10);
        return tenths % 10 == 0 ? text : text.Append('.').Append((char)('0' + tenths % 10));
    }

    private StringBuilder Pair(char command, long x, long y, string before = "") =>
        Number(Number(svg.Append(before).Append(command), x).Append(' '), y);

    private void MoveTo(ScreenPoint point)
    {
        pen = (Tenths(point.X), Tenths(point.Y));
        Pair('M', pen.X, pen.Y);
    }

    private void Trace(IList<ScreenPoint> points)
    {
        MoveTo(points[0]);
        for (int i = 1; i < points.Count; i++)
        {
            (long x, long y) = (Tenths(points[i].X), Tenths(points[i].Y));
            Pair(i == 1 ? 'l' : ' ', x - pen.X, y - pen.Y);
            pen = (x, y);
        }
    }

    private void BeginPath(OxyColor fill, OxyColor stroke, double width, double[]? dashes)
    {
        if (openPath == (fill, stroke, width, dashes)) return;
        EndPath();
        openPath = (fill, stroke, width, dashes);
        svg.Append("<path");
        Paint("fill", fill);
        if (stroke.IsVisible() && width > 0)
        {
            Paint("stroke", stroke);
            Number(svg.Append(" stroke-width=\""), Tenths(width)).Append('"');
            if (dashes is not null)
            {
                svg.Append(" stroke-dasharray=\"").AppendJoin(' ', DashLengths(dashes, width).Select(length => $"{length:F1}")).Append('"');
            }
        }

        svg.Append(" d=\"");
    }

    private void EndPath()
    {
        if (openPath is not null) svg.Append("\"/>");
        openPath = null;
    }

    private void Paint(string part, OxyColor colour)
    {
        svg.Append(' ').Append(part).Append(colour.IsVisible() ? $"=\"#{colour.ToUint() & 0xFFFFFF:x6}\"" : "=\"none\"");
        if (colour.A is > 0 and < 255 && colour.IsVisible()) svg.Append(null, $" {part}-opacity=\"{colour.A / 255.0:F2}\"");
    }
}
