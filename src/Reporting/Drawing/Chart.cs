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
    private const double Width = 840, KeyHeight = 20, Margin = 54;

    /// <summary>The height of a row of panels in pixels, where the usual one will not do.</summary>
    public double? RowHeight { get; init; }

    /// <param name="title">What a screen reader says, and a viewer shows as the file's title.</param>
    public string ToSvg(string title) => Draw(title).Svg;

    public Picture Draw(string title)
    {
        int columns = Columns ?? Panels.Count switch { <= 3 => Math.Max(1, Panels.Count), 4 => 2, _ => 3 };
        double width = Width / columns, height = RowHeight ?? columns switch { 1 => 340, 2 => 250, _ => 205 };
        var canvas = new SvgCanvas();
        for (int i = 0; i < Panels.Count; i++)
        {
            Panels[i].Draw(canvas, new OxyRect(i % columns * width, i / columns * height, width, height));
        }
        int bottom = (int)DrawLegend(canvas, (Panels.Count + columns - 1) / columns * height) + 4;
        return new Picture(canvas.ToSvg(title, Width, bottom), (int)Width, bottom);
    }

    /// <summary>Returns where the legend ends.</summary>
    private double DrawLegend(SvgCanvas canvas, double top)
    {
        if (Legend is not { Count: > 0 }) return top;
        (double left, double middle) = (Margin, top + 4 + KeyHeight / 2);
        foreach ((string whole, Pen pen, Symbol symbol, double radius) in Legend)
        {
            string text = TextWidth.Fit(whole, SvgCanvas.FontSize, Width - 2 * Margin - 30);
            double mark = symbol == Symbol.Line ? 24 : symbol == Symbol.Box ? 12 : 2 * radius;
            double width = mark + 5 + TextWidth.Of(text, SvgCanvas.FontSize);
            if (left + width > Width - 14) (left, middle) = (Margin, middle + KeyHeight);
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
