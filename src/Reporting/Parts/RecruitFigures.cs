using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Stock and recruitment, for one scenario or several.</summary>
internal static class RecruitFigures
{
    public static string CurveName(string key) => key switch
    {
        "beverton-holt" => "Beverton-Holt",
        _ => Say.Sentence(key.Replace('-', ' ')),
    };

    public static Figure? StockRecruit(ScenarioView scenario)
    {
        if (scenario.Results.Basis?.StockRecruitLines is not { } lines) return null;
        StockRecruit chosen = scenario.Advice.StockRecruit;
        double biomass = scenario.UnitOf(Dimension.Biomass).Factor;
        double numbers = scenario.UnitOf(Dimension.Numbers).Factor;
        double[] years = chosen.Years;
        double[] ssb = chosen.Ssb.Times(biomass);
        double[] recruits = chosen.Recruits.Times(numbers);
        Named<DecadePoints> decades = scenario.Advice.ReferencePoints.ByDecade;
        string[] others = [.. chosen.Fits.Keys.Where(fit => !chosen.Uses(fit))];
        Panel near = RecruitPanel("Over the estimated SSB", scenario), far = RecruitPanel("Out to each decade's SSB0", scenario);
        foreach ((int i, string fit) in others.Index()) Curve(near, scenario, lines.Fits[fit], Dashed(i));
        Curve(near, scenario, lines.Used, Palette.Ink);
        Curve(far, scenario, lines.UsedToSsb0, Palette.Ink);
        far.Points(ssb, recruits, Palette.Grey, 1.5);
        if (decades.Count == 0)
        {
            near.Points(ssb, recruits, Palette.Blue, 3);
            return new("Stock and recruitment", "Recruits against the SSB that they came from, and the model's curve.", new Chart([near]));
        }

        foreach ((int d, DecadePoints decade) in decades.Values.Index())
        {
            OxyColor colour = Palette.Ordered(d, decades.Count);
            Points<double> points = decade.Points;
            int place = (int)scenario.Years[0] / 10 + d;
            near.Marks(ssb, recruits, t => (int)years[t] / 10 == place ? 3 : 0, colour, default);
            double[] ssb0 = [points.Ssb0 * biomass], r0 = [points.R0 * numbers];
            far.Points(ssb0, r0, colour, 5.5).Points(ssb0, r0, OxyColors.White, 3.2)
                .Points([points.SsbMsy * biomass], [points.RecruitmentMsy * numbers], colour, 5);
        }

        return new(
            "Stock and recruitment",
            "Recruits against the SSB that they came from, coloured by decade. Each curve gives the median. On the right, large filled "
            + "points are SSBmsy and rings are SSB0, under each decade's mean biology, where they exist."
            + (chosen.Method is { } method ? $" Method: {method}." : ""),
            new Chart(
                [near, far],
                [
                    new($"{CurveName(chosen.Curve)}, used for advice", Palette.Ink),
                    .. others.Select((fit, i) => new Key($"{CurveName(fit)}, fitted afterwards", Dashed(i))),
                    .. decades.Select(
                        (decade, d) => new Key(decade.Key.Replace('-', '–'), Palette.Ordered(d, decades.Count), Symbol.Point)),
                ])
            { RowHeight = 290 });

        static Pen Dashed(int i) =>
            new(Palette.Category(i).Colour, i switch { 0 => LineStyle.Dash, 1 => LineStyle.Dot, _ => LineStyle.DashDot }, 1.2);
    }

    public static Figure? StockRecruit(StudyView study)
    {
        Panel panel = RecruitPanel("Stock and recruitment", study.Lead);
        foreach ((ScenarioView scenario, Pen pen) in Overlays.AdvisedPens(study))
        {
            StockRecruit chosen = scenario.Advice.StockRecruit;
            double[] ssb = chosen.Ssb.Times(scenario.UnitOf(Dimension.Biomass).Factor);
            panel.Points(ssb, chosen.Recruits.Times(scenario.UnitOf(Dimension.Numbers).Factor), pen.Colour.Faded(0.6));
            if (scenario.Results.Basis?.StockRecruitLines is { } lines) Curve(panel, scenario, lines.Used, pen);
        }

        return study.Advised.Length < 2 ? null : Overlays.Overlay(
            study,
            "Stock and recruitment by scenario",
            "Each scenario's estimates, and the median curve that its advice rests on.",
            [panel]);
    }

    private static Panel RecruitPanel(string title, ScenarioView scenario) =>
        new(title, Scale.FromZero(scenario.Label(Quantity.Ssb)), Scale.FromZero(scenario.Label(Quantity.Recruitment)));

    private static void Curve(Panel panel, ScenarioView scenario, Line line, Pen pen) =>
        panel.Line(scenario.Scaled(Quantity.Ssb, line.X), scenario.Scaled(Quantity.Recruitment, line.Y), pen);
}
