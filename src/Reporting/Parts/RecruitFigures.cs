using ChubMackerel.Assessment.Recruitment;
using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Stock and recruitment, for one scenario or several.</summary>
internal static class RecruitFigures
{
    public static string CurveName(string? key) => key switch
    {
        "beverton-holt" => "Beverton-Holt",
        _ => Say.Sentence(key?.Replace('-', ' ') ?? ""),
    };

    public static Figure StockRecruit(ScenarioView scenario)
    {
        Node chosen = scenario["stock_recruit"];
        double biomass = scenario.UnitOf(Dimension.Biomass).Factor;
        double numbers = scenario.UnitOf(Dimension.Numbers).Factor;
        double[] years = chosen["years"].Numbers();
        double[] ssb = chosen["ssb"].Numbers(biomass);
        double[] recruits = chosen["recruits"].Numbers(numbers);
        Member[] decades = [.. scenario["reference_points"]["by_decade"].Members()];
        Member[] others = [.. chosen["fits"].Members().Where(fit => chosen["source"].Text == "model" || fit.Name != chosen["curve"].Text)];
        double widest = decades.Select(decade => decade.Value["ssb0"].Number * biomass).Concat(ssb).Max();
        Panel near = RecruitPanel("Over the estimated SSB", scenario), far = RecruitPanel("Out to each decade's SSB0", scenario);
        foreach ((int i, Member fit) in others.Index()) Curve(near, scenario, fit.Name, fit.Value, ssb.Max(), Dashed(i));
        Curve(near, scenario, chosen["curve"].Text, chosen, ssb.Max(), Palette.Ink);
        Curve(far, scenario, chosen["curve"].Text, chosen, widest, Palette.Ink);
        far.Points(ssb, recruits, Palette.Grey, 1.5);
        if (decades.Length == 0)
        {
            near.Points(ssb, recruits, Palette.Blue, 3);
            return new("Stock and recruitment", "Recruits against the SSB that they came from, and the model's curve.", new Chart([near]));
        }

        foreach ((int d, Member decade) in decades.Index())
        {
            OxyColor colour = Palette.Ordered(d, decades.Length);
            Node points = decade.Value;
            int place = (int)scenario.Years[0] / 10 + d;
            near.Marks(ssb, recruits, t => (int)years[t] / 10 == place ? 3 : 0, colour, default);
            double[] ssb0 = [points["ssb0"].Number * biomass], r0 = [points["r0"].Number * numbers];
            far.Points(ssb0, r0, colour, 5.5).Points(ssb0, r0, OxyColors.White, 3.2)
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
                    .. decades.Select(
                        (decade, d) => new Key(decade.Name.Replace('-', '–'), Palette.Ordered(d, decades.Length), Symbol.Point)),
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
            Node chosen = scenario["stock_recruit"];
            double[] ssb = chosen["ssb"].Numbers(scenario.UnitOf(Dimension.Biomass).Factor);
            panel.Points(ssb, chosen["recruits"].Numbers(scenario.UnitOf(Dimension.Numbers).Factor), pen.Colour.Faded(0.6));
            Curve(panel, scenario, chosen["curve"].Text, chosen, ssb.Max(), pen);
        }

        return study.Advised.Length < 2 ? null : Overlays.Overlay(
            study,
            "Stock and recruitment by scenario",
            "Each scenario's estimates, and the median curve that its advice rests on.",
            [panel]);
    }

    private static Panel RecruitPanel(string title, ScenarioView scenario) =>
        new(title, Scale.FromZero(scenario.Label(Quantity.Ssb)), Scale.FromZero(scenario.Label(Quantity.Recruitment)));

    /// <param name="widest">The SSB at which the curve ends, in the report's unit.</param>
    private static void Curve(Panel panel, ScenarioView scenario, string? shape, Node fit, double widest, Pen pen)
    {
        double biomass = scenario.UnitOf(Dimension.Biomass).Factor;
        double numbers = scenario.UnitOf(Dimension.Numbers).Factor;
        CurveShape form = CurveShape.All.Single(known => known.Key == shape);
        var curve = new RecruitmentCurve(form, fit["alpha"].Number, fit["beta"].Number)
        {
            Further = [.. form.FurtherParameters.Select(further => fit[further.Key].Number)],
        };
        double[] ssb = [.. Enumerable.Range(0, 81).Select(i => widest * i * i / 6400)];
        if (curve.Shape == CurveShape.HockeyStick) ssb = [0, Math.Min(widest, curve.Beta * biomass), widest];
        panel.Line(ssb, [.. ssb.Select(at => numbers * curve.Recruits(at / biomass))], pen);
    }
}
