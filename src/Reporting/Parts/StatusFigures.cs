using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The figures of the stock-recruit curve, the reference points and stock status, for one scenario or several.</summary>
internal static class StatusFigures
{
    private const string KobeDefinition = "F / Fmsy is the factor by which the year's F at age exceeds the F of the same pattern that "
        + "gives the SPR at MSY.";

    private const string TrendDefinition = "Each year's reference points are under that year's own weight, maturity, M and F at age. "
        + "A gap marks a year in which one does not exist.";

    private static readonly OxyColor Safe = Palette.Sky.Faded(0.25), Mixed = Palette.Yellow.Faded(0.25), Unsafe = Palette.Vermilion.Faded(0.22);

    public static string CurveName(string? key) => key switch
    {
        "beverton-holt" => "Beverton-Holt",
        _ => Say.Sentence(key?.Replace('-', ' ') ?? ""),
    };

    public static Exhibit Kobe(ScenarioView scenario)
    {
        (double[] years, double[] ssb, double[] f) = KobeOf(scenario);
        if (!double.IsFinite(ssb[^1] + f[^1])) return new Prose("Kobe plot", "There is no Kobe plot, because this scenario has no MSY.");
        Panel panel = KobePanel().Line(ssb, f, new Pen(Palette.Ink, Width: 0.9)).Points(ssb, f, Palette.Ink)
            .Marks([ssb[^1]], [f[^1]], _ => 5.5, Palette.Blue, OxyColors.White);
        int every = years.Length > 100 ? 10 * (years.Length / 100 + 1) : years.Length > 25 ? 10 : 5;
        foreach (int y in Enumerable.Range(0, years.Length).Where(y => y == 0 || years[y] % every == 0).Prepend(years.Length - 1))
        {
            panel.Label(ssb[y], f[y], $"{years[y]}");
        }

        return new Figure(
            "Kobe plot",
            $"Each point is a year. {KobeDefinition} {StatusTables.Basis(scenario)}",
            new Chart([panel], [new($"{years[^1]}", Palette.Blue, Symbol.Point, 5), .. KobeLegend()]) { RowHeight = 400 });
    }

    public static Figure? Kobe(StudyView study)
    {
        Panel panel = KobePanel();
        foreach ((ScenarioView scenario, Pen pen) in Advised(study))
        {
            (_, double[] ssb, double[] f) = KobeOf(scenario);
            panel.Line(ssb, f, pen with { Width = 0.9 });
        }

        foreach ((ScenarioView scenario, Pen pen) in Advised(study))
        {
            (_, double[] ssb, double[] f) = KobeOf(scenario);
            panel.Marks([ssb[^1]], [f[^1]], _ => 5.5, pen.Colour, OxyColors.White);
        }

        return study.Advised.Count(scenario => double.IsFinite(KobeOf(scenario).Ssb[^1])) < 2 ? null : Overlays.Overlay(
            study, "Kobe plot by scenario", $"Each line ends at a point in its last year with catch. A scenario without an MSY has none. {KobeDefinition}", [panel]);
    }

    public static Figure StockRecruit(ScenarioView scenario)
    {
        Node chosen = scenario["stock_recruit"];
        (double biomass, double numbers) = (scenario.UnitOf(Dimension.Biomass).Factor, scenario.UnitOf(Dimension.Numbers).Factor);
        (double[] years, double[] ssb, double[] recruits) = (chosen["years"].Numbers(), chosen["ssb"].Numbers(biomass), chosen["recruits"].Numbers(numbers));
        Member[] decades = [.. scenario["reference_points"]["by_decade"].Members()];
        Member[] others = [.. chosen["fits"].Members().Where(fit => chosen["source"].Text == "model" || fit.Name != chosen["curve"].Text)];
        double widest = decades.Select(decade => decade.Value["ssb0"].Number * biomass).Concat(ssb).Max();
        Panel near = RecruitPanel("Over the estimated SSB", scenario), far = RecruitPanel("Out to each decade's SSB0", scenario);
        foreach ((int i, Member fit) in others.Index()) Curve(near, scenario, fit.Name, fit.Value, ssb.Max(), Dashed(i));
        Curve(near, scenario, chosen["curve"].Text, chosen, ssb.Max(), Palette.Ink);
        Curve(far, scenario, chosen["curve"].Text, chosen, widest, Palette.Ink);
        far.Points(ssb, recruits, Palette.Grey, 1.5);
        foreach ((int d, Member decade) in decades.Index())
        {
            (OxyColor colour, Node points) = (Palette.Ordered(d, decades.Length), decade.Value);
            int place = (int)scenario.Years[0] / 10 + d;
            near.Marks(ssb, recruits, t => (int)years[t] / 10 == place ? 3 : 0, colour, default);
            far.Marks([points["ssb0"].Number * biomass], [points["r0"].Number * numbers], _ => 5, OxyColors.White, colour)
                .Points([points["ssb_msy"].Number * biomass], [points["recruitment_msy"].Number * numbers], colour, 5);
        }

        return new(
            "Stock and recruitment",
            "Recruits against the SSB that they came from, coloured by decade. Each curve gives the median. On the right, large filled "
            + "points are SSBmsy and rings are SSB0, under each decade's mean biology, where they exist.",
            new Chart(
                [near, far],
                [
                    new($"{CurveName(chosen["curve"].Text)}, used for advice", Palette.Ink),
                    .. others.Select((fit, i) => new Key($"{CurveName(fit.Name)}, fitted afterwards", Dashed(i))),
                    .. decades.Select((decade, d) => new Key(decade.Name.Replace('-', '–'), Palette.Ordered(d, decades.Length), Symbol.Point)),
                ])
            { RowHeight = 290 });

        static Pen Dashed(int i) => new(Palette.Category(i).Colour, i switch { 0 => LineStyle.Dash, 1 => LineStyle.Dot, _ => LineStyle.DashDot }, 1.2);
    }

    public static Figure? StockRecruit(StudyView study)
    {
        Panel panel = RecruitPanel("Stock and recruitment", study.Lead);
        foreach ((ScenarioView scenario, Pen pen) in Advised(study))
        {
            Node chosen = scenario["stock_recruit"];
            double[] ssb = chosen["ssb"].Numbers(scenario.UnitOf(Dimension.Biomass).Factor);
            panel.Points(ssb, chosen["recruits"].Numbers(scenario.UnitOf(Dimension.Numbers).Factor), pen.Colour.Faded(0.6));
            Curve(panel, scenario, chosen["curve"].Text, chosen, ssb.Max(), pen);
        }

        return study.Advised.Length < 2 ? null : Overlays.Overlay(
            study, "Stock and recruitment by scenario", "Each scenario's estimates, and the median curve that its advice rests on.", [panel]);
    }

    public static Figure Spr0(ScenarioView scenario)
    {
        (Node points, Unit unit) = (scenario["reference_points"], scenario.UnitOf(Dimension.Weight));
        Panel panel = new Panel("SPR0", Scale.Years, Scale.FromZero($"{unit.Name} per recruit")).Level(points["spr0"].Number * unit.Factor)
            .Line(points["by_year"]["years"].Numbers(), points["by_year"]["spr0"].Numbers(unit.Factor), Palette.Blue);
        return new(
            "SSB per recruit without fishing",
            $"Under each year's weight, maturity and M. The dashed line is under their means of {Say.Span(scenario["current"]["biology_years"])}.",
            new Chart([panel]) { RowHeight = 220 });
    }

    public static Figure Trends(ScenarioView scenario) =>
        new("Reference points by year", TrendDefinition, new Chart(TrendPanels([(scenario, Palette.Blue)])[1..]));

    public static Figure? Trends(StudyView study) =>
        study.Advised.Length < 2 ? null : Overlays.Overlay(study, "Reference points by year and scenario", TrendDefinition, TrendPanels([.. Advised(study)]));

    public static Figure YieldCurve(ScenarioView scenario)
    {
        (Node points, Unit weight, Unit biomass) = (scenario["reference_points"], scenario.UnitOf(Dimension.Weight), scenario.UnitOf(Dimension.Biomass));
        (Node curve, Scale multiple) = (points["yield_curve"], Scale.FromZero("F / current F"));
        double[] f = curve["f"].Numbers();
        (string Key, string Name)[] marks = [("fmsy", "Fmsy"), ("f01", "F0.1"), ("fmax", "Fmax"), ("fmed", "Fmed")];
        Panel?[] panels =
        [
            Plot("Equilibrium yield", biomass.Name, curve["yield"].Numbers(biomass.Factor)),
            Plot("Equilibrium SSB", biomass.Name, curve["ssb"].Numbers(biomass.Factor)),
            Plot("Yield per recruit", $"{weight.Name} per recruit", curve["ypr"].Numbers(weight.Factor)),
            Plot("SSB per recruit", "% of SPR0", curve["spr"].Numbers(100 / points["spr0"].Number)),
        ];
        return new(
            "Yield curves",
            $"Where the stock settles, without any error, under a multiple of current F; the dashed line is current F. {StatusTables.Basis(scenario)}",
            new Chart(
                [.. panels.OfType<Panel>()],
                [.. marks.Index().Where(m => points[m.Item.Key].Number <= f[^1]).Select(m => new Key(m.Item.Name, Palette.Category(m.Index), Symbol.Point, 4))])
            { RowHeight = 220 });

        Panel? Plot(string title, string unit, double[] values)
        {
            if (!values.Any(double.IsFinite)) return null;
            Panel panel = new Panel(title, multiple, Scale.FromZero(unit)).Upright(1).Line(f, values, Palette.Ink);
            for (int m = marks.Length - 1; m >= 0; m--)
            {
                double at = points[marks[m].Key].Number;
                if (Array.FindIndex(f, x => x >= at) is not (> 0 and var i)) continue;
                double height = double.Lerp(values[i - 1], values[i], (at - f[i - 1]) / (f[i] - f[i - 1]));
                panel.Points([at], [height], Palette.Category(m).Colour, m == 0 ? 3.5 : 4.5);
            }

            return panel;
        }
    }

    private static IEnumerable<(ScenarioView Scenario, Pen Pen)> Advised(StudyView study) =>
        Overlays.Pens(study).Where(pair => pair.Scenario.HasAdvice);

    private static (double[] Years, double[] Ssb, double[] F) KobeOf(ScenarioView scenario)
    {
        Node kobe = scenario["status"]["kobe"];
        return (kobe["years"].Numbers(), kobe["ssb_over_ssb_msy"].Numbers(), kobe["f_over_fmsy"].Numbers());
    }

    private static Panel KobePanel()
    {
        const double far = double.PositiveInfinity;
        return new Panel("Kobe plot", new("SSB / SSBmsy") { Includes = [0, 1.25] }, new("F / Fmsy") { Includes = [0, 1.25] })
            .Box(1, far, 0, 1, Safe).Box(0, 1, 0, 1, Mixed).Box(1, far, 1, far, Mixed).Box(0, 1, 1, far, Unsafe).Level(1).Upright(1);
    }

    private static Key[] KobeLegend() =>
        [new("SSB below SSBmsy and F above Fmsy", Unsafe, Symbol.Box), new("One of the two", Mixed, Symbol.Box), new("Neither", Safe, Symbol.Box)];

    private static Panel RecruitPanel(string title, ScenarioView scenario) =>
        new(title, Scale.FromZero(scenario.Label(Quantity.Ssb)), Scale.FromZero(scenario.Label(Quantity.Recruitment)));

    /// <param name="widest">The SSB at which the curve ends, in the report's unit.</param>
    private static void Curve(Panel panel, ScenarioView scenario, string? shape, Node fit, double widest, Pen pen)
    {
        (double biomass, double numbers) = (scenario.UnitOf(Dimension.Biomass).Factor, scenario.UnitOf(Dimension.Numbers).Factor);
        var curve = new RecruitmentCurve(Enum.Parse<CurveShape>(shape!.Replace("-", ""), ignoreCase: true), fit["alpha"].Number, fit["beta"].Number);
        double[] ssb = [.. Enumerable.Range(0, 81).Select(i => widest * i * i / 6400)];
        if (curve.Shape == CurveShape.HockeyStick) ssb = [0, Math.Min(widest, curve.Beta * biomass), widest];
        panel.Line(ssb, [.. ssb.Select(at => numbers * curve.Recruits(at / biomass))], pen);
    }

    private static Panel[] TrendPanels((ScenarioView Scenario, Pen Pen)[] scenarios)
    {
        return
        [
            Plot("SPR0", $"{scenarios[0].Scenario.UnitOf(Dimension.Weight).Name} per recruit", (s, of) => of["spr0"].Numbers(s.UnitOf(Dimension.Weight).Factor)),
            Plot("%SPR", "% of SPR0", (_, of) => of["current_percent_spr"].Numbers()),
            Plot("F / F0.1", "ratio", (_, of) => [.. of["f01"].Numbers().Select(multiple => 1 / multiple)]).Level(1),
            Plot("F / Fmsy", "ratio", (_, of) => [.. of["fmsy"].Numbers().Select(multiple => 1 / multiple)]).Level(1),
            Plot("%SPR at MSY", "% of SPR0", (_, of) => of["percent_spr_msy"].Numbers()),
            Plot("SSB / SSB0", "ratio", (s, of) => SsbOver(s, of["ssb0"])),
            Plot("SSB / SSBmsy", "ratio", (s, of) => SsbOver(s, of["ssb_msy"])).Level(1),
        ];

        Panel Plot(string title, string unit, Func<ScenarioView, Node, double[]> seriesOf)
        {
            var panel = new Panel(title, Scale.Years with { Includes = [scenarios[0].Scenario.Years[0], scenarios[0].Scenario.LastCatchYear] }, Scale.FromZero(unit));
            foreach ((ScenarioView scenario, Pen pen) in scenarios) panel.Line(scenario.Years, seriesOf(scenario, scenario["reference_points"]["by_year"]), pen);
            return panel;
        }

        static double[] SsbOver(ScenarioView scenario, Node levels) =>
            [.. scenario.Advised(Quantity.Ssb).Zip(levels.Numbers(scenario.UnitOf(Dimension.Biomass).Factor), (ssb, level) => ssb / level)];
    }
}
