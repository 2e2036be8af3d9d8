using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The projections of two policies over one another, as in Figure 24 of the 2024 assessment.</summary>
internal static class PolicyOverlay
{
    private const int PastYears = 20;

    private static readonly Quantity[] Panels = [Quantity.Ssb, Quantity.Catch, Quantity.Recruitment, Quantity.MeanF];

    /// <summary>Of the two that the study names, or else of the first two.</summary>
    public static Exhibit? Of(ScenarioView scenario)
    {
        Projection projection = scenario.Projection;
        string[] names =
            scenario.Choice.Policies ?? [.. projection.Policies.Where(p => p.Value.Outcome is not null).Take(2).Select(p => p.Key)];
        if (names.Length < 2) return null;
        if (Array.Find(names, name => projection.Policies.Find(name)?.Outcome is null) is { } lacking)
        {
            return new Prose(
                "Two policies", $"{Say.List(names)} are not overlaid, because {scenario.Name} has no projection of {lacking}.");
        }

        PolicyOutcome[] outcomes = [.. names.Select(name => projection.Policies[name].Outcome!)];
        Pen[] pens = [Palette.Vermilion, Palette.Blue];
        Range past = Math.Max(0, scenario.Last + 1 - PastYears)..(scenario.Last + 1);
        double[] years = [scenario.LastCatchYear, .. projection.Years];
        bool isCut = false;
        Panel[] panels = [.. Panels.Select(Plot)];
        return new Figure(
            $"Projections under {Say.List(names)}",
            "Black is the assessment. Each coloured line is a policy's mean, and its shading runs from the 5th to the 95th percentile. "
                + ProjectionParts.Simulation(projection, withErrors: false)
                + (isCut ? " The scale cuts off the F of replicates that cannot take their catch." : ""),
            new Chart(panels, [.. names.Select((name, i) => new Key(name, pens[i]))]) { RowHeight = 205 });

        Panel Plot(Quantity quantity)
        {
            double[] history = scenario.Advised(quantity)[past];
            double highest = Highest(outcomes);
            double ceiling =
                quantity == Quantity.MeanF ? 2.5 * Highest(outcomes.Where(o => o.CatchNotTaken.Max() == 0)) : double.PositiveInfinity;
            isCut |= highest > ceiling;
            var panel = new Panel(quantity.Name, Scale.Years, scenario.Axis(quantity) with { Includes = [0, highest], Ceiling = ceiling });
            foreach ((PolicyOutcome outcome, Pen pen) in outcomes.Zip(pens))
            {
                panel.Band(years, Path(outcome.Fans[quantity].P05), Path(outcome.Fans[quantity].P95), pen.Colour);
            }

            foreach ((PolicyOutcome outcome, Pen pen) in outcomes.Zip(pens)) panel.Line(years, Path(outcome.Fans[quantity].Mean), pen);
            return panel.Line(scenario.Years[past], history, Palette.Ink);

            double[] Path(double[] projected) => [history[^1], .. scenario.Scaled(quantity, projected)];

            double Highest(IEnumerable<PolicyOutcome> of) =>
                of.SelectMany(outcome => Path([.. outcome.Fans[quantity].P95, .. outcome.Fans[quantity].Mean])).Concat(history).Max();
        }
    }
}
