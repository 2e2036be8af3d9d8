using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The historical retrospective: what earlier assessments published, over today's estimates.</summary>
internal static class PastAssessments
{
    /// <summary>A series that is this many times today's, or this share of it, is more likely in other units.</summary>
    private const double Suspect = 30;

    public static Figure? Overlay(StudyView study)
    {
        ScenarioView today = study.Lead;
        if (study.Choice.PastAssessments is not { } past || !today.HasFit) return null;
        return new(
            $"Past assessments and {today.Name}",
            "Each line is as it was published, and ends at a point. Unlike a peel, it also differs in its data and its model. The bias "
                + "is the "
                + $"mean of past / today's − 1 at those points. {StockEstimates.Intervals(today)}",
            new Chart(
                [.. Quantity.Main.Where(quantity => past.Values.Any(one => one.Series.ContainsKey(quantity))).Select(Plot)],
                [new(today.Name, Palette.Ink), .. past.Keys.Select((name, i) => new Key(name, Palette.Ordered(i + 1, past.Count + 1)))]));

        Panel Plot(Quantity quantity)
        {
            double bias = past.Values.Select(one => Ratios(today, one, quantity, isEndAlone: true).FirstOrDefault(double.NaN) - 1)
                .Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
            Panel panel = new Panel(quantity.Name, Scale.Years, today.Axis(quantity)) { Note = $"bias = {Say.Fixed(bias, 2)}" }
                .Band(today.Years, today.Lower(quantity), today.Upper(quantity), Palette.Grey)
                .Line(today.Years, today.Series(quantity), new Pen(Palette.Ink, Width: 2));
            foreach ((int i, PastAssessment one) in past.Values.Index().Where(one => one.Item.Series.ContainsKey(quantity)))
            {
                double[] values = today.Scaled(quantity, one.Series[quantity]);
                int end = Array.FindLastIndex(values, double.IsFinite);
                OxyPlot.OxyColor colour = Palette.Ordered(i + 1, past.Count + 1);
                panel.Line(one.Years, values, colour).Points([one.Years[end]], [values[end]], colour, 3.2);
            }

            return panel;
        }
    }

    /// <summary>A caution for each quantity that seems to be in other units.</summary>
    public static IEnumerable<string> Doubts(StudyView study) =>
        from quantity in Quantity.Main
        where study.Lead.HasFit
        let odd = (study.Choice.PastAssessments ?? [])
            .Where(one => Ratios(study.Lead, one.Value, quantity).DefaultIfEmpty(1).Average() is > Suspect or < 1 / Suspect)
            .Select(one => one.Key).ToArray()
        where odd is not []
        select $"{quantity.Name} in the past assessments ({Say.List(odd)}) is more than {Suspect} times larger or smaller than today's. It "
            + "must be in the units of the data.";

    /// <summary>Past over today's, in the years that have both.</summary>
    private static IEnumerable<double> Ratios(ScenarioView today, PastAssessment past, Quantity quantity, bool isEndAlone = false) =>
        past.Years.Zip(past.Series.Find(quantity) ?? []).Where(one => double.IsFinite(one.Second)).TakeLast(isEndAlone ? 1 : int.MaxValue)
            .Select(one => one.Second / today.Fit.Series[quantity].Estimate.At(Array.IndexOf(today.Years, one.First)))
            .Where(double.IsFinite);
}
