using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Self-tests, cross-tests and the parametric bootstrap.</summary>
internal static class SimulationParts
{
    private static readonly Quantity[] Tested = [Quantity.Ssb, Quantity.Recruitment, Quantity.MeanF];

    public static Table Accuracy(ScenarioView scenario) => new(
        "Accuracy on pseudo-data",
        $"{Design(scenario)} Bias and RMSE are of estimate / truth − 1, over the fits that converged. Coverage is the share of 95% "
        + $"intervals that hold the truth. A reference F is a mean F.{Caveats(scenario)}",
        ["Estimated with", "Converged", "Quantity", "Median bias (%)", "Mean bias (%)", "RMSE (%)", "Coverage (%)"],
        [
            .. scenario.Simulation.Tests.SelectMany(test => Tested
                .Select(q => Row(test, $"{q.Name} in {scenario.LastCatchYear}", test.Value.Series[q], years => years.At(scenario.Last)))
                .Concat((test.Value.MeanFByFleet ?? []).Select(fleet =>
                    Row(test, $"Mean F of {fleet.Key} in {scenario.LastCatchYear}", fleet.Value, years => years.At(scenario.Last))))
                .Concat(test.Value.ReferencePoints.Select(point => Row(test, PointName(point.Key), point.Value, value => value)))),
        ]);

    public static Figure Errors(ScenarioView scenario)
    {
        KeyValuePair<string, SimulationTest>[] tests = [.. scenario.Simulation.Tests.Where(test => test.Value.Converged > 0)];
        return new(
            "Relative error and coverage by year",
            $"{Design(scenario)} The line is the median of estimate / truth − 1, and the shading runs from its 5th to its 95th percentile. "
            + "Coverage is the share of 95% intervals that hold the truth.",
            new Chart(
                [.. tests.Length == 0 ? [] : Tested.Select(Error).Concat(Tested.Select(Coverage))],
                [.. tests.Select((test, i) => new Key($"estimated with {test.Key}", Palette.Category(i)))]));

        Panel Error(Quantity quantity) =>
            Drawn(new Panel(quantity.Name, Scale.Years, "relative error (%)").Level(0), (panel, of, pen) => panel
            .Band(scenario.Years, of[quantity].P05.Times(100), of[quantity].P95.Times(100), pen.Colour)
            .Line(scenario.Years, of[quantity].MedianBias.Times(100), pen));

        Panel Coverage(Quantity quantity) => Drawn(
            new Panel(quantity.Name, Scale.Years, new Scale("coverage (%)") { Includes = [0, 100] }).Level(95),
            (panel, of, pen) => panel.Line(scenario.Years, of[quantity].Coverage.Times(100), pen));

        Panel Drawn(Panel panel, Func<Panel, Keyed<Quantity, Accuracy<double[]>>, Pen, Panel> draw) =>
            tests.Index().Aggregate(panel, (on, test) => draw(on, test.Item.Value.Series, Palette.Category(test.Index)));
    }

    public static Figure? Bootstrap(ScenarioView scenario)
    {
        return scenario.Simulation.Bootstrap is not { Converged: > 0 } bootstrap ? null : new(
            "Parametric bootstrap",
            $"Black is the fit. The blue line and shading are the median and the central 95% of the {bootstrap.Converged:N0} "
                + "refits, "
            + $"of {bootstrap.Replicates:N0}, that converged. Their data have observation error about the fitted stock.",
            new Chart([.. Quantity.Main.Select(q => new Panel(q.Name, Scale.Years, scenario.Axis(q))
                .Band(
                    scenario.Years,
                    scenario.Scaled(q, bootstrap.Series[q].Lower),
                    scenario.Scaled(q, bootstrap.Series[q].Upper),
                    Palette.Blue)
                .Line(scenario.Years, scenario.Scaled(q, bootstrap.Series[q].Median), Palette.Blue)
                .Line(scenario.Years, scenario.Series(q), Palette.Ink))]));
    }

    private static Entry[] Row<T>(KeyValuePair<string, SimulationTest> test, string quantity, Accuracy<T> of, Func<T, double> take) =>
    [
        test.Key,
        new Entry(
            $"{test.Value.Converged:N0} of {test.Value.Replicates:N0}",
            Tone: test.Value.ConvergenceRate < 1 ? Entry.Warn : null),
        quantity,
        .. new[] { of.MedianBias, of.MeanBias, of.Rmse, of.Coverage }.Select(share => Entry.Fixed(100 * take(share), 1)),
    ];

    /// <summary>Every test meets the same true stocks.</summary>
    private static string Caveats(ScenarioView scenario)
    {
        SimulationTest[] tests = [.. scenario.Simulation.Tests.Values];
        return (tests.Max(test => (double?)test.DiedOut) is > 0 and var count ? $" {count:N0} of the true stocks died out." : "")
            + string.Concat(tests.Select(test => test.WhyNoCurvePoints).OfType<string>().Take(1).Select(why => $" {why}"));
    }

    private static string PointName(string key) => key switch
    {
        "fmsy" => "Fmsy",
        "ssb_msy" => "SSBmsy",
        "msy" => "MSY",
        "ssb0" => "SSB0",
        "f01" => "F0.1",
        _ => $"F{key[(key.IndexOf('.') + 1)..]}%SPR",
    };

    private static string Design(ScenarioView scenario) => $"The operating model is {scenario.Name}, with observation error"
        + scenario.Simulation.ProcessError switch
        {
            "none" => " about its fitted stock.",
            "numbers" => " and fresh process error in numbers.",
            _ => " and fresh process error in numbers and F.",
        };
}
