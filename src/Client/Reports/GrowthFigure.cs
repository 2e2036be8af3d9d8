using ChubMackerel.Assessment.Growth;
using ChubMackerel.Reporting.Drawing;
using OxyPlot;

namespace ChubMackerel.Client.Reports;

/// <summary>Length against age: a panel of all the fish, then one for each year class, on the same axes.</summary>
internal sealed class GrowthFigure(GrowthAnalysis growth, string unit)
{
    private const int MostYearClasses = 89;

    private static readonly Key Pooled = new("Pooled", new Pen(Palette.Ink, LineStyle.Dash, 1.3));
    private static readonly Key Own = new("Year class alone", new Pen(Palette.Orange, Width: 3.4));
    private static readonly Key Mixed = new("Random effects (mean curve in the first panel)", Palette.Blue);

    private readonly double oldest = growth.All.Ages.Most;
    private readonly (double Least, double Most) lengths = growth.All.Lengths;

    public string ToSvg(string sampleName)
    {
        (GrowthFit? pooled, GrowthFit? mixed) = (growth.Pooled.Fit, growth.RandomEffects.Fit);
        int omitted = Math.Max(0, growth.YearClasses.Length - MostYearClasses);
        Panel[] panels =
        [
            Draw("All fish", growth.All, (Mixed, mixed?.Curve), (Pooled, pooled?.Curve)),
            .. growth.YearClasses.Index().Skip(omitted).Select(each => Draw(
                $"Year class {each.Item.Year}",
                each.Item.Group,
                (Own, growth.ByYearClass[each.Index].Fit?.Curve),
                (Mixed, mixed?.YearClasses[each.Index].Curve),
                (Pooled, pooled?.Curve))),
        ];
        (Key Key, bool IsDrawn)[] legend =
        [
            (new(omitted > 0 ? $"Fish ({omitted} early year classes have no panel)" : "Fish", Palette.Grey, Symbol.Point, 2), true),
            (Pooled, pooled is not null),
            (Own, growth.ByYearClass.Any(each => each.Fit is not null)),
            (Mixed, mixed is not null),
        ];
        return new Chart(panels, [.. legend.Where(each => each.IsDrawn).Select(each => each.Key)])
            .ToSvg($"Length at age and von Bertalanffy curves: {sampleName}");
    }

    /// <summary>Curves are drawn over the ages of the panel's fish only.</summary>
    private Panel Draw(string title, FishGroup group, params (Key Key, VonBertalanffy? Curve)[] curves)
    {
        var panel = new Panel(
            title,
            new Scale("Age (years)") { Includes = [0, oldest] },
            new Scale($"Length ({unit})") { Includes = [lengths.Least, lengths.Most] });
        panel.Note = $"{group.Count:N0} fish";

        // Fish that would fall on one dot are drawn once, and darker, so that the file stays small and no stray fish is lost.
        IEnumerable<IGrouping<(int, int), Fish>> dots = group.Fish.GroupBy(
            fish => ((int)(120 * fish.Age / oldest), (int)(80 * (fish.Length - lengths.Least) / (lengths.Most - lengths.Least))));
        foreach (IGrouping<int, Fish> shade in dots.GroupBy(dot => Math.Min(3, int.Log2(dot.Count())), dot => dot.First()))
        {
            panel.Points(
                [.. shade.Select(fish => fish.Age)],
                [.. shade.Select(fish => fish.Length)],
                Palette.Grey.Faded(growth.All.Count > 2000 ? 0.4 + 0.2 * shade.Key : 0.7 + 0.1 * shade.Key),
                radius: growth.All.Count > 2000 ? 1.1 : 1.6);
        }

        (double least, double most) = group.Ages;
        double[] ages = [.. Enumerable.Range(0, 61).Select(i => least + (most - least) * i / 60)];
        foreach ((Key key, VonBertalanffy? curve) in curves)
        {
            if (curve is { } drawn) panel.Line(ages, [.. ages.Select(drawn.LengthAt)], key.Pen);
        }

        return panel;
    }
}
