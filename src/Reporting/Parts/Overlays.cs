using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Scenarios drawn over one another. A scenario has the same colour in every figure.</summary>
internal static class Overlays
{
    /// <summary>More shaded intervals than this hide one another.</summary>
    private const int MostBands = 4, RecentYears = 3;

    public static Figure? AllScenarios(StudyView study)
    {
        Brief[] all = [.. study.Briefs.Where(brief => brief.Converged)];
        if (study.Briefs.Length == study.Details.Length || all.Length == 0) return null;
        var ssb = new Panel("SSB", Scale.Years, study.Lead.Axis(Quantity.Ssb));
        var f = new Panel("Mean F", Scale.Years, study.Lead.Axis(Quantity.MeanF));
        var latest = new Panel("Last year with catch", study.Lead.Label(Quantity.Ssb), study.Lead.Label(Quantity.MeanF));
        var thin = new Pen(Palette.Pale, Width: 0.6);
        foreach (Brief brief in all) (_, _) = (ssb.Line(brief.Years, brief.Ssb, thin), f.Line(brief.Years, brief.MeanF, thin));
        latest.Points([.. all.Select(brief => brief.LatestSsb)], [.. all.Select(brief => brief.LatestF)], thin.Colour);
        foreach ((ScenarioView scenario, Pen pen) in Pens(study))
        {
            ssb.Line(scenario.Years, scenario.Series(Quantity.Ssb), pen);
            f.Line(scenario.Years, scenario.Series(Quantity.MeanF), pen);
            latest.Points([scenario.Latest(Quantity.Ssb)], [scenario.Latest(Quantity.MeanF)], pen.Colour, 4);
        }

        return new(
            "All scenarios",
            $"Each line or point is one of the {all.Length:N0} listed scenarios that converged. Those shown in detail are in colour.",
            new Chart([ssb, f, latest], [.. Legend(study), new("Others", thin)]) { RowHeight = 250 });
    }

    public static Figure? Series(StudyView study, bool isLog)
    {
        bool hasBands = isLog && study.Sound.Length <= MostBands;
        return Overlay(
            study,
            isLog ? "Estimates by scenario, on a log scale" : "Estimates by scenario",
            $"{StockEstimates.Definitions(study)}{(hasBands ? " Shading is the 95% interval." : "")}",
            (isLog ? Quantity.Main : Quantity.All).Select(quantity =>
            {
                var panel = new Panel(quantity.Name, Scale.Years, study.Lead.Axis(quantity) with { IsLog = isLog });
                foreach ((ScenarioView s, Pen pen) in hasBands ? Pens(study) : [])
                {
                    panel.Band(s.Years, s.Lower(quantity), s.Upper(quantity), pen.Colour, 0.12);
                }

                foreach ((ScenarioView s, Pen pen) in Pens(study)) panel.Line(s.Years, s.Series(quantity), pen);
                return panel;
            }));
    }

    public static Figure? AtAge(StudyView study)
    {
        Panel[] panels =
        [
            new("Natural mortality", Scale.Ages, Scale.FromZero("M (per year)")),
            new("Fishing mortality", Scale.Ages, Scale.FromZero("F (per year)")),
            new("Selectivity", Scale.Ages, Scale.FromZero("share of the sum of F")),
        ];
        foreach ((ScenarioView scenario, Pen pen) in Pens(study))
        {
            double[] f = Recent(scenario, scenario.Fit.F);
            if (scenario.HasData) panels[0].Line(scenario.Ages, Recent(scenario, scenario.Data.NaturalMortality), pen);
            panels[1].Line(scenario.Ages, f, pen);
            panels[2].Line(scenario.Ages, [.. f.Select(value => value / f.Where(double.IsFinite).Sum())], pen);
        }

        return Overlay(
            study,
            "Mortality at age by scenario",
            $"Means over each scenario's last {RecentYears} years with catch.",
            panels);

        static double[] Recent(ScenarioView scenario, double[][] table) =>
            [.. table.Select(row => row.Take(scenario.Last + 1).TakeLast(RecentYears).Average())];
    }

    public static Figure? IndexFit(StudyView study) => Overlay(
        study,
        "Fit to the indices by scenario",
        "Points are the observations, and lines each scenario's predictions.",
        study.Sound.Where(scenario => scenario.HasData).SelectMany(scenario => scenario.Data.Index.Keys).Distinct().Select(name =>
        {
            var panel = new Panel(name, Scale.Years, Scale.FromZero(DataFit.IndexAxis));
            var seen = new List<double[]>();
            foreach ((ScenarioView scenario, Pen pen) in Pens(study))
            {
                if (scenario.Results.Basis?.Data.Index.Find(name) is not { Values: var observed }) continue;
                panel.Line(scenario.Years, scenario.Predicted.Index[name].Values, pen);
                if (!seen.Exists(other => other.SequenceEqual(observed))) panel.Points(scenario.Years, observed, Palette.Ink);
                seen.Add(observed);
            }

            return panel;
        }));

    /// <summary>In the order of drawing, which leaves the first scenario on top.</summary>
    public static IEnumerable<(ScenarioView Scenario, Pen Pen)> Pens(StudyView study) =>
        study.Sound.Select((scenario, i) => (scenario, Palette.Category(i) with { Width = 1.4 })).Reverse();

    public static IEnumerable<(ScenarioView Scenario, Pen Pen)> AdvisedPens(StudyView study) =>
        Pens(study).Where(p => p.Scenario.HasAdvice);

    /// <summary>Null unless there are scenarios to compare.</summary>
    public static Figure? Overlay(StudyView study, string title, string caption, IEnumerable<Panel> panels) => study.Sound.Length < 2
        ? null
        : new(
            title,
            caption + (study.Sound.Length < study.Details.Length ? " Fits that did not converge are left out." : ""),
            new Chart([.. panels], Legend(study)));

    private static Key[] Legend(StudyView study) => [.. Pens(study).Reverse().Select(pair => new Key(pair.Scenario.Name, pair.Pen))];
}
