using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The data, estimates and projected catch of each of several fleets.</summary>
internal static class FleetParts
{
    /// <summary>Figures E-1 and 4 of the NPFC's 2024 report.</summary>
    public static Figure? CatchInWeight(ScenarioView scenario)
    {
        if (scenario.Data.Fleets is not { } fleets) return null;
        Panel panel = new Panel("Reported catch", Scale.Years, scenario.Axis(Quantity.Catch))
            .Bars(scenario.Years, [.. fleets.Values.Select(fleet => scenario.Scaled(Quantity.Catch, fleet.CatchInWeight))], ColourOf);
        return new(
            "Catch in weight by fleet",
            "The catch at age that each fleet reports, times its weight at age.",
            new Chart([panel], Legend(fleets.Keys)) { RowHeight = 260 });
    }

    /// <summary>Figure 6 of that report.</summary>
    public static Figure? CatchAtAge(ScenarioView scenario)
    {
        Unit unit = Inputs.CatchUnit(scenario);
        return scenario.Data.Fleets is not { } fleets ? null : new(
            "Catch at age by fleet",
            "In numbers. Each fleet has its own scale.",
            new Chart(
                [
                    .. fleets.Select(fleet => Inputs.Stacked(
                        scenario, new(fleet.Key, AllYears(scenario), Scale.FromZero(unit.Name)), (age, y) =>
                            fleet.Value.Catch[age][y] * unit.Factor)),
                ],
                Inputs.AgeLegend(scenario, Symbol.Box)));
    }

    public static Figure? Series(ScenarioView scenario)
    {
        return scenario.Fit.Fleets is not { } fleets ? null : new(
            "Mean F and catch by fleet",
            $"Each fleet's F is averaged over the same ages as the total, so they add up to it. Points are the reported catch. "
                + $"{StockEstimates.Intervals(scenario)}",
            new Chart(
                [.. fleets.SelectMany(fleet => new[] { Plot(fleet.Key, Quantity.MeanF), Plot(fleet.Key, Quantity.Catch) })], Columns: 2)
            { RowHeight = 175 });

        Panel Plot(string name, Quantity quantity)
        {
            Series series = scenario.Fit.Fleets![name].Series[quantity];
            double[]? reported = quantity == Quantity.Catch ? scenario.Results.Basis?.Data.Fleets?[name].CatchInWeight : null;
            return new Panel($"{quantity.Name}: {name}", Scale.Years, scenario.Axis(quantity))
                .Band(scenario.Years, scenario.Scaled(quantity, series.Lower), scenario.Scaled(quantity, series.Upper), Palette.Blue)
                .Line(scenario.Years, scenario.Scaled(quantity, series.Estimate), Palette.Blue)
                .Points(scenario.Years, scenario.Scaled(quantity, reported), Palette.Ink, 1.6);
        }
    }

    public static Figure? FAtAge(ScenarioView scenario) => scenario.Fit.Fleets is not { } fleets ? null : new(
        "Fishing mortality at age by fleet",
        "Of ages that share an F, the line of the oldest covers the others.",
        new Chart(
            [.. fleets.Select(fleet => Inputs.Lines(scenario, new(fleet.Key, Scale.Years, Scale.FromZero("per year")), fleet.Value.F))],
            Inputs.AgeLegend(scenario, Symbol.Line)));

    public static Figure? CatchFit(ScenarioView scenario)
    {
        Unit unit = Inputs.CatchUnit(scenario);
        return scenario.Predicted.CatchByFleet is not { } predicted ? null : new(
            "Fit to the catch at age by fleet",
            "Points are each fleet's catch in numbers, and lines its prediction by Baranov's equation, in the years that it reports.",
            new Chart([.. predicted.Select(fleet => Plot(fleet.Key, fleet.Value))], Inputs.AgeLegend(scenario, Symbol.Line), Columns: 2));

        Panel Plot(string name, double[][] expected)
        {
            var panel = new Panel(name, Scale.Years, new Scale(unit.Name) { IsLog = true });
            foreach ((int age, double[] seen) in scenario.Data.Fleets![name].Catch.Index())
            {
                OxyColor colour = Palette.Ordered(age, expected.Length);
                panel.Line(scenario.Years, [.. expected[age].Zip(seen, (own, n) => n > 0 ? own * unit.Factor : double.NaN)], colour)
                    .Points(scenario.Years, seen.Times(unit.Factor), colour, 1.6);
            }

            return panel;
        }
    }

    public static Figure? ProjectedCatch(ScenarioView scenario)
    {
        KeyValuePair<string, Policy>[] policies =
            [.. scenario.Projection.Policies.Where(policy => policy.Value.Outcome?.CatchByFleet is not null)];
        if (policies is []) return null;
        double highest = policies.Max(policy => scenario.Scaled(Quantity.Catch, policy.Value.Outcome!.Fans[Quantity.Catch].Mean).Max());
        Scale shared = scenario.Axis(Quantity.Catch) with { Includes = [0, highest] };
        return new(
            "Projected catch by fleet",
            "The mean over the replicates. Percentiles are in tables/fleet_projection.csv.",
            new Chart(
                [
                    .. policies.Select(policy => new Panel(policy.Key, Scale.Years, shared).Bars(
                        scenario.Projection.Years,
                        [.. policy.Value.Outcome!.CatchByFleet!.Values.Select(fan => scenario.Scaled(Quantity.Catch, fan.Mean))],
                        ColourOf)),
                ],
                Legend(policies[0].Value.Outcome!.CatchByFleet!.Keys))
            { RowHeight = 185 });
    }

    private static Scale AllYears(ScenarioView scenario) =>
        Scale.Years with { Includes = [scenario.Years[0] - 0.5, scenario.LastCatchYear + 0.5] };

    private static Key[] Legend(IEnumerable<string> names) => [.. names.Select((name, f) => new Key(name, ColourOf(f), Symbol.Box))];

    /// <summary>A bar has no dashes, so when the colours run out they come again paler.</summary>
    private static OxyColor ColourOf(int fleet) =>
        Palette.Category(fleet) is var pen && pen.Dash == LineStyle.Solid
            ? pen.Colour : pen.Colour.Faded(pen.Dash == LineStyle.Dash ? 0.5 : 0.25);
}
