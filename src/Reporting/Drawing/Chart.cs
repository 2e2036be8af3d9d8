using OxyPlot;

namespace ChubMackerel.Reporting.Drawing;

internal enum Symbol
{
    Line,
    Point,
    Ring,
    Box,
}

/// <summary>An entry of a legend.</summary>
/// <param name="Radius">Of a point or a ring, in pixels.</param>
internal sealed record Key(string Text, Pen Pen, Symbol Symbol = Symbol.Line, double Radius = 3.5);

internal sealed record Picture(string Svg, int Width, int Height);

/// <summary>Panels in rows, above one legend. The legend wraps, so it never covers the data and is never cut off.</summary>
/// <param name="Columns">Unless given, the number that fills the rows best.</param>
internal sealed record Chart(IReadOnlyList<Panel> Panels, IReadOnlyList<Key>? Legend = null, int? Columns = null)
{
    /// <summary>In pixels. On paper a chart is narrower, so that its lettering is larger.</summary>
    public const int ScreenWidth = 840, PaperWidth = 760;

    private const double KeyHeight = 20, Margin = 54;

    /// <summary>The height of a row of panels in pixels, where the usual one will not do.</summary>
    public double? RowHeight { get; init; }

    /// <param name="title">What a screen reader says, and a viewer shows as the file's title.</param>
    public string ToSvg(string title) => Draw(title).Svg;

    public Picture Draw(string title, bool isForOffice = false)
    {
        var canvas = new SvgCanvas(isForOffice);
        int width = isForOffice ? PaperWidth : ScreenWidth, height = DrawOn(canvas, width);
        return new Picture(canvas.ToSvg(title, width, height), width, height);
    }

    /// <summary>The same drawing as a picture of this chart, in pixels.</summary>
    public byte[] ToPng(Picture picture, Typefaces fonts)
    {
        using var canvas = new PngCanvas(picture.Width, picture.Height, fonts);
        DrawOn(canvas, picture.Width);
        return canvas.ToPng();
    }

    /// <summary>Returns its height.</summary>
    private int DrawOn(Canvas canvas, double whole)
    {
        int columns = Columns ?? Panels.Count switch { <= 3 => Math.Max(1, Panels.Count), 4 => 2, _ => 3 };
        double width = whole / columns, height = RowHeight ?? columns switch { 1 => 340, 2 => 250, _ => 205 };
        for (int i = 0; i < Panels.Count; i++)
        {
            Panels[i].Draw(canvas, new OxyRect(i % columns * width, i / columns * height, width, height));
        }

        return (int)DrawLegend(canvas, (Panels.Count + columns - 1) / columns * height, whole) + 4;
    }

    /// <summary>Returns where the legend ends.</summary>
    private double DrawLegend(Canvas canvas, double top, double right)
    {
        if (Legend is not { Count: > 0 }) return top;
        (double left, double middle) = (Margin, top + 4 + KeyHeight / 2);
        foreach ((string whole, Pen pen, Symbol symbol, double radius) in Legend)
        {
            string text = TextWidth.Fit(whole, Canvas.FontSize, right - 2 * Margin - 30);
            double mark = symbol == Symbol.Line ? 24 : symbol == Symbol.Box ? 12 : 2 * radius;
            double width = mark + 5 + TextWidth.Of(text, Canvas.FontSize);
            if (left + width > right - 14) (left, middle) = (Margin, middle + KeyHeight);
            var square = new OxyRect(left, middle - mark / 2, mark, mark);
            if (symbol == Symbol.Line)
            {
                canvas.DrawLine([new(left, middle), new(left + mark, middle)], pen.Colour, 2, default, pen.Dash.GetDashArray(), default);
            }
            else if (symbol == Symbol.Box) canvas.DrawRectangle(square, pen.Colour, OxyColors.Undefined, 0, default);
            else canvas.DrawEllipse(square, symbol == Symbol.Ring ? OxyColors.White : pen.Colour, pen.Colour, 0.8, default);
            canvas.DrawText(new(left + mark + 5, middle), text, Palette.Ink);
            left += width + 16;
        }

        return middle + KeyHeight / 2;
    }
}
