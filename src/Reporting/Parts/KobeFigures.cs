using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The Kobe plot, for one scenario or several.</summary>
internal static class KobeFigures
{
    private const string KobeDefinition = "Every year is set against the one MSY of current biology: F / Fmsy is the factor by which the "
        + "year's F at age exceeds the F of the same pattern that gives the SPR at that MSY. The figure of reference points by year has "
        + "other ratios, under each year's own biology.";

    private static readonly OxyColor Safe = Palette.Sky.Faded(0.25), Mixed = Palette.Yellow.Faded(0.25);
    private static readonly OxyColor Unsafe = Palette.Vermilion.Faded(0.22);

    public static Exhibit Kobe(ScenarioView scenario)
    {
        (double[] years, double[] ssb, double[] f) = scenario.Advice.Status.Kobe;
        if (!double.IsFinite(ssb[^1] + f[^1])) return new Prose("Kobe plot", "There is no Kobe plot, because this scenario has no MSY.");
        Panel panel = KobePanel().Line(ssb, f, new Pen(Palette.Grey, Width: 1.1)).Points(ssb, f, Palette.Ink, 2);
        int every = years.Length > 100 ? 10 * (years.Length / 100 + 1) : years.Length > 25 ? 10 : 5;
        foreach (int y in Enumerable.Range(0, years.Length).Where(y => y == 0 || years[y] % every == 0).Prepend(years.Length - 1))
        {
            panel.Marks([ssb[y]], [f[y]], _ => 3.4, OxyColors.White, Palette.Ink).Label(ssb[y], f[y], $"{years[y]}");
        }

        panel.Marks([ssb[^1]], [f[^1]], _ => 5.5, Palette.Blue, OxyColors.White);
        return new Figure(
            "Kobe plot",
            $"Each point is a year, and the white ones are labelled. {KobeDefinition} {StatusTables.Basis(scenario)}"
                + (scenario.Advice.StockRecruit.BreakUnplaced
                    ? " The data do not place the hockey stick's break, on which both axes rest."
                    : ""),
            new Chart([panel], [new($"{years[^1]}", Palette.Blue, Symbol.Point, 5), .. KobeLegend()]) { RowHeight = 400 });
    }

    public static Figure? Kobe(StudyView study)
    {
        const int recent = 10;
        Panel panel = KobePanel();
        foreach ((ScenarioView scenario, Pen pen) in Overlays.AdvisedPens(study))
        {
            (_, double[] ssb, double[] f) = scenario.Advice.Status.Kobe;
            panel.Line([.. ssb.TakeLast(recent)], [.. f.TakeLast(recent)], pen with { Width = 1 })
                .Marks(
                    [ssb[^1]], [f[^1]], _ => 5, pen.Colour, OxyColors.White,
                    pen.Dash == LineStyle.Solid ? MarkerType.Circle : MarkerType.Diamond);
        }

        return study.Advised.Count(scenario => double.IsFinite(scenario.Advice.Status.Kobe.SsbOverSsbMsy[^1])) < 2
            ? null
            : Overlays.Overlay(
            study,
            "Kobe plot by scenario",
            $"Each line is a scenario's last {recent} years with catch, and ends at a point, or if dashed at a diamond. One without "
            + $"an MSY has none. {KobeDefinition}",
            [panel]);
    }

    private static Panel KobePanel()
    {
        const double far = double.PositiveInfinity;
        Scale ssb = new("SSB / SSBmsy of current biology") { Includes = [0, 1.25] };
        Scale f = new("F / Fmsy of current biology") { Includes = [0, 1.25] };
        return new Panel("Kobe plot", ssb, f)
            .Box(1, far, 0, 1, Safe).Box(0, 1, 0, 1, Mixed).Box(1, far, 1, far, Mixed).Box(0, 1, 1, far, Unsafe).Level(1).Upright(1);
    }

    private static Key[] KobeLegend() =>
        [
            new("SSB below SSBmsy and F above Fmsy", Unsafe, Symbol.Box),
            new("One of the two", Mixed, Symbol.Box),
            new("Neither", Safe, Symbol.Box),
        ];
}
