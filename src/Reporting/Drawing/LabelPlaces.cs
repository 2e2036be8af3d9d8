using OxyPlot;

namespace ChubMackerel.Reporting.Drawing;

/// <summary>Finds room within a frame for one label after another.</summary>
/// <param name="segments">The lines that a label should keep clear of.</param>
internal sealed class LabelPlaces(OxyRect frame, IEnumerable<(ScreenPoint From, ScreenPoint To)> segments)
{
    private static readonly int[] Sides = [1, -1, 0];

    private readonly List<OxyRect> taken = [];

    /// <summary>Of the eight places around a point, the middle of the free one that the fewest lines cross. Null if none is free.</summary>
    public ScreenPoint? Beside(ScreenPoint point, double width, double height)
    {
        OxyRect[] free =
        [
            .. from side in Sides
               from level in Sides
               where (side, level) != (0, 0)
               let middle = point + new ScreenVector(side * (width / 2 + 6), -level * (height / 2 + 5))
               let box = new OxyRect(middle.X - width / 2, middle.Y - height / 2, width, height)
               where frame.Contains(box.TopLeft) && frame.Contains(box.BottomRight)
               where !taken.Exists(other => other.Intersect(box) is { Width: > 0, Height: > 0 })
               select box,
        ];
        if (free.Length == 0) return null;
        taken.Add(free.MinBy(
            box => segments.Count(line => box.Inflate(2, 2).Contains(ScreenPointHelper.FindPointOnLine(box.Center, line.From, line.To)))));
        return taken[^1].Center;
    }
}
