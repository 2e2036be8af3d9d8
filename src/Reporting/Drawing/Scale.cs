using OxyPlot;
using OxyPlot.Axes;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>One axis of a panel. It spans what is drawn on it, and a title alone makes a plain one.</summary>
/// <param name="Title">The quantity and its unit.</param>
internal sealed record Scale(string Title)
{
    /// <summary>An interval may widen an axis to this many times the span of the estimates, and is cut off beyond.</summary>
    private const double Reach = 2.5;

    public static Scale Years { get; } = new("Year") { IsWhole = true };

    public static Scale Ages { get; } = new("Age") { IsWhole = true };

    /// <summary>Values that the axis must reach, such as 0.</summary>
    public double[] Includes { get; init; } = [];

    /// <summary>Whatever is drawn above this is cut off.</summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    /// <summary>Ticks fall on whole numbers, which have no thousands separator.</summary>
    public bool IsWhole { get; init; }

    public bool IsLog { get; init; }

    /// <summary>Labels for the places 0, 1, 2 and so on, instead of numbers.</summary>
    public string[]? Names { get; init; }

    public static implicit operator Scale(string title) => new(title);

    public static Scale FromZero(string title) => new(title) { Includes = [0] };

    /// <summary>Whether a value has a place on the axis.</summary>
    public bool Admits(double value) => Math.Abs(value) < 1e150 && (!IsLog || value > 1e-150);

    /// <param name="drawn">The range of the lines and points.</param>
    /// <param name="intervals">The range of the intervals.</param>
    /// <param name="pixels">The axis's length.</param>
    public Axis ToAxis(AxisPosition position, Extent drawn, Extent intervals, double pixels)
    {
        bool isAcross = position == AxisPosition.Bottom;
        (double low, double high) = Names is null ? Limits(drawn, intervals) : (-0.5, Names.Length - 0.5);
        Axis axis = IsLog ? new RoundLogAxis(pixels / (isAcross ? 55 : 22)) : new LinearAxis();
        (axis.Position, axis.Minimum, axis.Maximum) = (position, low, high);
        (axis.FontSize, axis.MajorTickSize, axis.MinorTickSize, axis.AxisTickToLabelDistance) = (11, 3, 0, 3);
        (axis.TicklineColor, axis.MajorGridlineColor) = (Palette.Grey, Palette.Faint);
        axis.MajorGridlineStyle = Names is null ? LineStyle.Solid : LineStyle.None;
        axis.MinorStep = axis.MajorStep = IsLog ? 1
            : Names is not null ? Math.Ceiling(11.5 * Names.Length / pixels)
            : Step((high - low) / Math.Max(2.5, pixels / (!isAcross ? 25 : IsWhole ? 42 : 50)));
        axis.LabelFormatter = value => Label(value, Math.Max(Math.Abs(low), Math.Abs(high)), axis.MajorStep);
        if (Names is not null) (axis.Angle, axis.StartPosition, axis.EndPosition) = isAcross ? (-90, 0, 1) : (0, 1, 0);
        return axis;
    }

    /// <summary>The room that the ticks' labels need beside the axis.</summary>
    public double NamesWidth() => Names is null ? 0 : Math.Min(170, Names.Max(name => TextWidth.Of(name, 11)));

    private (double Low, double High) Limits(Extent drawn, Extent intervals)
    {
        foreach (double value in Includes) drawn = Admits(value) ? drawn.With(value) : drawn;
        if (drawn.IsEmpty) drawn = intervals.IsEmpty ? new Extent(1, 2) : intervals;
        (double low, double high) = (Warp(drawn.Low), Warp(drawn.High));
        if (high - low <= 1e-9 * Math.Abs(high))
        {
            double half = IsWhole || IsLog || high == 0 ? 1 : 0.1 * Math.Abs(high);
            low = low == 0 && !IsLog ? 0 : low - half;
            high = high + half;
        }

        if (!intervals.IsEmpty)
        {
            double most = (Reach - 1) * (high - low);
            (low, high) = (Math.Clamp(Warp(intervals.Low), low - most, low), Math.Clamp(Warp(intervals.High), high, high + most));
        }

        if (Warp(Ceiling) > low) high = Math.Min(high, Warp(Ceiling));
        double span = high - low;
        low = low == 0 && Includes is [0, ..] ? 0 : low - 0.04 * span;
        high = high + 0.04 * span;
        return IsLog ? (Math.Exp(low), Math.Exp(high)) : (low, high);

        double Warp(double value) => IsLog ? Math.Log(value) : value;
    }

    /// <summary>1, 2 or 5 times a power of ten.</summary>
    private double Step(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least))), ratio = least / power;
        return Math.Max(IsWhole ? 1 : 0, power * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10));
    }

    private string Label(double value, double largest, double step)
    {
        if (Names is not null) return Canvas.Literal(TextWidth.Fit(Names[(int)Math.Round(value)], 11, NamesWidth()));
        if (IsLog) (largest, step) = (value, value);
        int decimals = Math.Max(0, (int)Math.Ceiling(-Math.Log10(step) - 1e-9));
        string format = IsWhole ? "F0" : largest >= 1e6 || (decimals > 4 && largest < 0.01) ? "0.##e0" : $"N{decimals}";
        return Math.Abs(value) < step / 1000 ? "0" : value.ToString(format, null).Replace('-', '−');
    }

    /// <summary>A log axis whose ticks are round numbers however narrow its range.</summary>
    private sealed class RoundLogAxis(double mostTicks) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            int first = (int)Math.Floor(Math.Log10(ActualMinimum)), decades = (int)Math.Log10(ActualMaximum) - first + 1;
            double[] ticks = [];
            foreach (double[] digits in new double[][] { [1, 2, 3, 4, 5, 6, 7, 8, 9], [1, 2, 5], [1, 3], [1] })
            {
                ticks =
                [
                    .. Enumerable.Range(first, decades).SelectMany(power => digits.Select(digit => digit * Math.Pow(10, power)))
                        .Where(tick => tick >= ActualMinimum && tick <= ActualMaximum),
                ];
                if (ticks.Length <= mostTicks / (digits.Length > 3 ? 2 : 1)) break;
            }

            int stride = (int)Math.Ceiling(ticks.Length / mostTicks);
            majorLabelValues = majorTickValues = [.. ticks.Where((_, i) => i % stride == 0)];
            minorTickValues = [];
        }
    }
}

/// <summary>The least and the greatest of some values.</summary>
internal readonly record struct Extent(double Low, double High)
{
    public static Extent Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => Low > High;

    public Extent With(double value) => double.IsFinite(value) ? new(Math.Min(Low, value), Math.Max(High, value)) : this;
}
