using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>One pair of axes and what is drawn on them, in the order in which it is added. An undefined value leaves a gap.</summary>
internal sealed class Panel(string title, Scale x, Scale y)
{
    private const double TitleHeight = 22, Large = 1e150;

    private readonly PlotModel plot = new()
    {
        TextColor = Palette.Ink,
        PlotAreaBorderColor = Palette.Grey,
        PlotAreaBorderThickness = new OxyThickness(0.8),
        Padding = new OxyThickness(0),
    };

    private readonly List<(bool IsLevel, double Value)> rules = [];
    private readonly List<(OxyColor Colour, double Left, double Right, double Bottom, double Top)> boxes = [];
    private readonly List<(DataPoint At, string Text, bool IsCentred, double Size)> labels = [];
    private Extent across = Extent.Empty, upward = Extent.Empty, intervals = Extent.Empty;

    /// <summary>A few words at the right of the title, such as a statistic.</summary>
    public string Note { get; set; } = "";

    public Panel Line(IReadOnlyList<double> xs, IReadOnlyList<double> ys, Pen pen)
    {
        var line = new LineSeries { Color = pen.Colour, LineStyle = pen.Dash, StrokeThickness = pen.Width, MinimumSegmentLength = 1 };
        for (int i = 0; i < Math.Min(xs.Count, ys.Count); i++)
        {
            line.Points.Add(Take(xs[i], ys[i]) ? new DataPoint(xs[i], ys[i]) : DataPoint.Undefined);
        }

        plot.Series.Add(line);
        return this;
    }

    /// <summary>A dotted end of an interval. Like a band, it is cut off if it would flatten the rest.</summary>
    public Panel Limits(IReadOnlyList<double> xs, IReadOnlyList<double> ys, OxyColor colour)
    {
        Extent before = upward;
        Line(xs, ys, new Pen(colour, LineStyle.Dot, 1));
        intervals = intervals.With(upward.Low).With(upward.High);
        upward = before;
        return this;
    }

    public Panel Points(IReadOnlyList<double> xs, IReadOnlyList<double> ys, OxyColor colour, double radius = 2.2) =>
        Marks(xs, ys, _ => radius, colour, OxyColors.Undefined);

    /// <param name="radiusOf">In pixels, for each point by its position.</param>
    public Panel Marks(
        IReadOnlyList<double> xs,
        IReadOnlyList<double> ys,
        Func<int, double> radiusOf,
        OxyColor fill,
        OxyColor outline,
        MarkerType shape = MarkerType.Circle)
    {
        var points = new ScatterSeries { MarkerType = shape, MarkerFill = fill, MarkerStroke = outline, MarkerStrokeThickness = 0.8 };
        for (int i = 0; i < Math.Min(xs.Count, ys.Count); i++)
        {
            if (radiusOf(i) is > 0 and var radius && Take(xs[i], ys[i])) points.Points.Add(new ScatterPoint(xs[i], ys[i], radius));
        }

        plot.Series.Add(points);
        return this;
    }

    /// <summary>A shaded interval. One that would flatten the rest of the panel is cut off at the frame.</summary>
    public Panel Band(
        IReadOnlyList<double> xs, IReadOnlyList<double> lower, IReadOnlyList<double> upper, OxyColor colour, double opacity = 0.2)
    {
        AreaSeries? area = null;
        for (int i = 0; i < Math.Min(xs.Count, Math.Min(lower.Count, upper.Count)); i++)
        {
            if (!x.Admits(xs[i]) || !y.Admits(lower[i]) || !y.Admits(upper[i]))
            {
                area = null;
                continue;
            }

            if (area is null)
            {
                plot.Series.Add(
                    area = new AreaSeries { Fill = colour.Faded(opacity), Color = OxyColors.Transparent, MinimumSegmentLength = 0.1 });
            }
            area.Points.Add(new DataPoint(xs[i], lower[i]));
            area.Points2.Add(new DataPoint(xs[i], upper[i]));
            across = across.With(xs[i]);
            intervals = intervals.With(lower[i]).With(upper[i]);
        }

        return this;
    }

    /// <summary>A filled rectangle beneath all else. An infinite side lies on the frame.</summary>
    public Panel Box(double left, double right, double bottom, double top, OxyColor colour)
    {
        if (double.IsNaN(left + bottom) || double.IsNaN(right + top)) return this;
        across = across.With(left).With(right);
        upward = upward.With(bottom).With(top);
        boxes.Add((colour, left, right, bottom, top));
        return this;
    }

    /// <summary>A bar at each whole number, of some layers with the first at the bottom. Only positive values are drawn.</summary>
    public Panel Bars(IReadOnlyList<double> xs, IReadOnlyList<double[]> layers, Func<int, OxyColor> colourOf)
    {
        double[] tops = new double[xs.Count];
        foreach ((int layer, double[] values) in layers.Index())
        {
            for (int i = 0; i < tops.Length; i++)
            {
                if (values[i] is > 0 and < double.PositiveInfinity)
                {
                    Box(xs[i] - 0.45, xs[i] + 0.45, tops[i], tops[i] += values[i], colourOf(layer));
                }
            }
        }

        return this;
    }

    /// <summary>A dashed line across the panel.</summary>
    public Panel Level(double value) => Rule(isLevel: true, value);

    /// <summary>A dashed line up the panel.</summary>
    public Panel Upright(double value) => Rule(isLevel: false, value);

    /// <summary>Text beside a point, or centred on it. A label that has no room beside the earlier ones is left out.</summary>
    public Panel Label(double atX, double atY, string text, bool isCentred = false, double size = 11)
    {
        if (Take(atX, atY)) labels.Add((new DataPoint(atX, atY), text, isCentred, size));
        return this;
    }

    public void Draw(Canvas canvas, OxyRect cell)
    {
        double bottom = x.Names is null ? 40 : x.NamesWidth() + 12;
        Axis vertical = y.ToAxis(AxisPosition.Left, upward, intervals, cell.Height - TitleHeight - bottom);
        double left = y.Names is null ? Math.Max(54, 24 + Math.Max(Width(vertical.Minimum), Width(vertical.Maximum))) : y.NamesWidth() + 12;
        plot.PlotMargins = new OxyThickness(left, TitleHeight, 16, bottom);
        OxyRect frame = cell.Deflate(plot.PlotMargins);
        Axis horizontal = x.ToAxis(AxisPosition.Bottom, across, Extent.Empty, frame.Width);
        plot.Axes.Clear();
        plot.Axes.Add(horizontal);
        plot.Axes.Add(vertical);
        plot.Annotations.Clear();
        plot.Annotations.Add(new Underlay(this, horizontal, vertical) { Layer = AnnotationLayer.BelowSeries });
        ((IPlotModel)plot).Update(updateData: true);
        ((IPlotModel)plot).Render(canvas, cell);
        if (plot.GetLastPlotException() is { } fault) throw new InvalidOperationException(fault.Message, fault);

        DrawLabels(canvas, frame, horizontal, vertical);
        DrawTitles(canvas, cell, frame);

        double Width(double tick) => TextWidth.Of(vertical.LabelFormatter(tick), 11);
    }

    /// <summary>They keep their places whatever the ticks' labels, so that those of several panels line up.</summary>
    private void DrawTitles(Canvas canvas, OxyRect cell, OxyRect frame)
    {
        const HorizontalAlignment centre = HorizontalAlignment.Center;
        canvas.DrawText(new(frame.Center.X, frame.Bottom + 26), x.Title, Palette.Ink, across: centre, maxSize: new(frame.Width + 24, 0));
        canvas.DrawText(
            new(cell.Left + 9, frame.Center.Y), y.Title, Palette.Ink, rotation: -90, across: centre, maxSize: new(frame.Height + 40, 0));
        double room = frame.Width - (Note.Length > 0 ? TextWidth.Of(Note, 11) + 8 : 0), middle = frame.Top - 10;
        canvas.DrawText(
            new(frame.Left, middle), title, Palette.Ink, fontWeight: FontWeights.Bold, maxSize: new(Math.Max(30, room / 1.08), 0));
        canvas.DrawText(new(frame.Right, middle), Note, Palette.Ink, fontSize: 11, across: HorizontalAlignment.Right);
    }

    private void DrawLabels(Canvas canvas, OxyRect frame, Axis horizontal, Axis vertical)
    {
        if (labels.Count == 0) return;
        var places = new LabelPlaces(
            frame, plot.Series.OfType<LineSeries>().SelectMany(line => line.Points.Select(At).Zip(line.Points.Skip(1).Select(At))));
        foreach ((DataPoint at, string text, bool isCentred, double size) in labels)
        {
            if ((isCentred ? At(at) : places.Beside(At(at), TextWidth.Of(text, size), size)) is not { } middle) continue;
            canvas.DrawText(middle, text, Palette.Ink, fontSize: size, across: HorizontalAlignment.Center);
        }

        ScreenPoint At(DataPoint point) => horizontal.Transform(point.X, point.Y, vertical);
    }

    private Panel Rule(bool isLevel, double value)
    {
        if (!(isLevel ? y : x).Admits(value)) return this;
        (across, upward) = isLevel ? (across, upward.With(value)) : (across.With(value), upward);
        rules.Add((isLevel, value));
        return this;
    }

    private bool Take(double atX, double atY)
    {
        if (!x.Admits(atX) || !y.Admits(atY)) return false;
        across = across.With(atX);
        upward = upward.With(atY);
        return true;
    }

    /// <summary>The boxes and rules, which reach the frame and so wait until the axes are settled.</summary>
    private sealed class Underlay(Panel panel, Axis horizontal, Axis vertical) : Annotation
    {
        public override void Render(IRenderContext rc)
        {
            foreach ((OxyColor colour, double left, double right, double bottom, double top) in panel.boxes)
            {
                rc.DrawRectangle(new OxyRect(At(left, bottom), At(right, top)), colour, OxyColors.Undefined, 0, EdgeRenderingMode);
            }

            foreach ((bool isLevel, double value) in panel.rules)
            {
                ScreenPoint[] ends = isLevel ? [At(-Large, value), At(Large, value)] : [At(value, -Large), At(value, Large)];
                rc.DrawLine(ends, Palette.Ink, 0.8, EdgeRenderingMode, [4, 3]);
            }
        }

        private ScreenPoint At(double atX, double atY) => horizontal.Transform(
            Math.Clamp(atX, horizontal.Minimum, horizontal.Maximum), Math.Clamp(atY, vertical.Minimum, vertical.Maximum), vertical);
    }
}
