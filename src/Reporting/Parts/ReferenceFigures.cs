using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The yield curves, and the reference points through the years.</summary>
internal static class ReferenceFigures
{
    private const string TrendDefinition = "Each year's reference points are under that year's own weight, maturity, M and F at age, "
        + "so these ratios are not those of the Kobe plot, which has the one MSY of current biology. "
        + "A Stock Synthesis model keeps its benchmark's biology. A gap marks a year in which one does not exist.";

    public static Figure Spr0(ScenarioView scenario)
    {
        ReferencePoints all = scenario.Advice.ReferencePoints;
        Unit unit = scenario.UnitOf(Dimension.Weight);
        Panel panel = new Panel("SPR0", Scale.Years, Scale.FromZero($"{unit.Name} per recruit")).Level(all.Points.Spr0 * unit.Factor)
            .Line(all.ByYear.Years, all.ByYear.Points.Spr0.Times(unit.Factor), Palette.Blue);
        return new(
            "SSB per recruit without fishing",
            "Under each year's weight, maturity and M. The dashed line is under their means of "
            + $"{Say.Span(scenario.Advice.Current.Window.BiologyYears)}.",
            new Chart([panel]) { RowHeight = 220 });
    }

    public static Figure Trends(ScenarioView scenario) =>
        new("Reference points by year", TrendDefinition, new Chart(TrendPanels([(scenario, Palette.Blue)])[1..]));

    public static Figure? Trends(StudyView study) =>
        study.Advised.Length < 2
            ? null
            : Overlays.Overlay(
                study, "Reference points by year and scenario", TrendDefinition, TrendPanels([.. Overlays.AdvisedPens(study)]));

    public static Figure YieldCurve(ScenarioView scenario)
    {
        Points<double> points = scenario.Advice.ReferencePoints.Points;
        Unit weight = scenario.UnitOf(Dimension.Weight);
        Unit biomass = scenario.UnitOf(Dimension.Biomass);
        YieldCurve curve = scenario.Advice.ReferencePoints.YieldCurve;
        Scale multiple = Scale.FromZero("F / current F");
        double[] grid = curve.F;
        (double F, string Name)[] marks = [(points.Fmsy, "Fmsy"), (points.F01, "F0.1"), (points.Fmax, "Fmax"), (points.Fmed, "Fmed")];
        Panel?[] panels =
        [
            Plot("Equilibrium yield", biomass.Name, curve.Yield.Times(biomass.Factor), points.Msy * biomass.Factor),
            Plot("Equilibrium SSB", biomass.Name, curve.Ssb.Times(biomass.Factor), points.SsbMsy * biomass.Factor),
            Plot("Yield per recruit", $"{weight.Name} per recruit", curve.Ypr.Times(weight.Factor)),
            Plot("SSB per recruit", "% of SPR0", curve.Spr.Times(100 / points.Spr0)),
        ];
        return new(
            "Yield curves",
            "Where the stock settles, without any error, under a multiple of current F; the dashed line is current F. "
            + $"{StatusTables.Basis(scenario)}",
            new Chart(
                [.. panels.OfType<Panel>()],
                [
                    .. marks.Index().Where(m => m.Item.F <= grid[^1])
                        .Select(m => new Key(m.Item.Name, Palette.Category(m.Index), Symbol.Point, 4)),
                ])
            { RowHeight = 220 });

        Panel? Plot(string title, string unit, double[] values, double atMsy = double.NaN)
        {
            if (!values.Any(double.IsFinite)) return null;

            // A hockey stick's MSY can lie on the brink of collapse, between two points of the grid.
            double[] f = grid;
            double fMsy = points.Fmsy;
            if (atMsy > 0 && Array.FindIndex(f, x => x >= fMsy) is > 0 and var k)
            {
                f = [.. f[..k], fMsy, .. f[k..]];
                values = [.. values[..k], atMsy, .. values[k..]];
            }

            Panel panel = new Panel(title, multiple, Scale.FromZero(unit)).Upright(1).Line(f, values, Palette.Ink);
            for (int m = marks.Length - 1; m >= 0; m--)
            {
                double at = marks[m].F;
                if (Array.FindIndex(f, x => x >= at) is not (> 0 and var i)) continue;
                double height = double.Lerp(values[i - 1], values[i], (at - f[i - 1]) / (f[i] - f[i - 1]));
                panel.Points([at], [height], Palette.Category(m).Colour, m == 0 ? 3.5 : 4.5);
            }

            return panel;
        }
    }

    private static Panel[] TrendPanels((ScenarioView Scenario, Pen Pen)[] scenarios)
    {
        return
        [
            Plot(
                "SPR0",
                $"{scenarios[0].Scenario.UnitOf(Dimension.Weight).Name} per recruit",
                (s, of) => of.Spr0.Times(s.UnitOf(Dimension.Weight).Factor)),
            Plot("%SPR", "% of SPR0", (_, of) => of.CurrentPercentSpr),
            Plot("F / that year's F0.1", "ratio", (_, of) => [.. of.F01.Select(multiple => 1 / multiple)]).Level(1),
            Plot("F / that year's Fmsy", "ratio", (_, of) => [.. of.Fmsy.Select(multiple => 1 / multiple)]).Level(1),
            Plot("%SPR at MSY", "% of SPR0", (_, of) => of.PercentSprMsy),
            Plot("SSB / that year's SSB0", "ratio", (s, of) => SsbOver(s, of.Ssb0)),
            Plot("SSB / that year's SSBmsy", "ratio", (s, of) => SsbOver(s, of.SsbMsy)).Level(1),
        ];

        Panel Plot(string title, string unit, Func<ScenarioView, Points<double[]>, double[]> seriesOf)
        {
            var panel = new Panel(
                title,
                Scale.Years with { Includes = [scenarios[0].Scenario.Years[0], scenarios[0].Scenario.LastCatchYear] },
                Scale.FromZero(unit));
            foreach ((ScenarioView scenario, Pen pen) in scenarios)
            {
                panel.Line(scenario.Years, seriesOf(scenario, scenario.Advice.ReferencePoints.ByYear.Points), pen);
            }
            return panel;
        }

        static double[] SsbOver(ScenarioView scenario, double[] levels) =>
            [.. scenario.Advised(Quantity.Ssb).Zip(levels.Times(scenario.UnitOf(Dimension.Biomass).Factor), (ssb, level) => ssb / level)];
    }
}
