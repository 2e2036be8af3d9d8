using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>Self-tests, cross-tests and the parametric bootstrap.</summary>
internal static class SimulationParts
{
    private static readonly Quantity[] Tested = [Quantity.Ssb, Quantity.Recruitment, Quantity.MeanF];

    private static readonly string[] Columns = ["median_bias", "mean_bias", "rmse", "coverage"];

    public static Table Accuracy(ScenarioView scenario) => new(
        "Accuracy on pseudo-data",
        $"{Design(scenario)} Bias and RMSE are of estimate / truth − 1, over the fits that converged. Coverage is the share of 95% "
        + $"intervals that hold the truth. A reference F is a mean F.{Caveats(scenario)}",
        ["Estimated with", "Converged", "Quantity", "Median bias (%)", "Mean bias (%)", "RMSE (%)", "Coverage (%)"],
        [
            .. scenario["simulation"]["tests"].Members().SelectMany(test => Tested
                .Select(q => Row(test, $"{q.Name} in {scenario.LastCatchYear}", key => test.Value["series"][q.Key][key][scenario.Last]))
                .Concat(
                    test.Value["reference_points"].Members().Select(point => Row(test, PointName(point.Name), key => point.Value[key])))),
        ]);

    public static Figure Errors(ScenarioView scenario)
    {
        Member[] tests = [.. scenario["simulation"]["tests"].Members().Where(test => test.Value["converged"].Number > 0)];
        return new(
            "Relative error and coverage by year",
            $"{Design(scenario)} The line is the median of estimate / truth − 1, and the shading runs from its 5th to its 95th percentile. "
            + "Coverage is the share of 95% intervals that hold the truth.",
            new Chart(
                [.. tests.Length == 0 ? [] : Tested.Select(Error).Concat(Tested.Select(Coverage))],
                [.. tests.Select((test, i) => new Key($"estimated with {test.Name}", Palette.Category(i)))]));

        Panel Error(Quantity quantity) =>
            Drawn(new Panel(quantity.Name, Scale.Years, "relative error (%)").Level(0), (panel, of, pen) => panel
            .Band(scenario.Years, of[quantity.Key]["p05"].Numbers(100), of[quantity.Key]["p95"].Numbers(100), pen.Colour)
            .Line(scenario.Years, of[quantity.Key]["median_bias"].Numbers(100), pen));

        Panel Coverage(Quantity quantity) => Drawn(
            new Panel(quantity.Name, Scale.Years, new Scale("coverage (%)") { Includes = [0, 100] }).Level(95),
            (panel, of, pen) => panel.Line(scenario.Years, of[quantity.Key]["coverage"].Numbers(100), pen));

        Panel Drawn(Panel panel, Func<Panel, Node, Pen, Panel> draw) =>
            tests.Index().Aggregate(panel, (on, test) => draw(on, test.Item.Value["series"], Palette.Category(test.Index)));
    }

    public static Figure? Bootstrap(ScenarioView scenario)
    {
        Node bootstrap = scenario["simulation"]["bootstrap"];
        return !(bootstrap["converged"].Number > 0) ? null : new(
            "Parametric bootstrap",
            $"Black is the fit. The blue line and shading are the median and the central 95% of the {bootstrap["converged"].Number:N0} "
                + "refits, "
            + $"of {bootstrap["replicates"].Number:N0}, that converged. Their data have observation error about the fitted stock.",
            new Chart([.. Quantity.Main.Select(q => new Panel(q.Name, Scale.Years, scenario.Axis(q))
                .Band(scenario.Years, Part(q, "lower"), Part(q, "upper"), Palette.Blue)
                .Line(scenario.Years, Part(q, "median"), Palette.Blue)
                .Line(scenario.Years, scenario.Series(q), Palette.Ink))]));

        double[] Part(Quantity quantity, string part) =>
            bootstrap["series"][quantity.Key][part].Numbers(scenario.UnitOf(quantity.Dimension).Factor);
    }

    private static Entry[] Row(Member test, string quantity, Func<string, Node> valueOf) =>
    [
        test.Name,
        new Entry(
            $"{test.Value["converged"].Number:N0} of {test.Value["replicates"].Number:N0}",
            Tone: test.Value["convergence_rate"].Number < 1 ? Entry.Warn : null),
        quantity,
        .. Columns.Select(key => Entry.Fixed(100 * valueOf(key).Number, 1)),
    ];

    /// <summary>Every test meets the same true stocks.</summary>
    private static string Caveats(ScenarioView scenario)
    {
        Node[] tests = [.. scenario["simulation"]["tests"].Members().Select(test => test.Value)];
        return (tests.Max(test => (double?)test["died_out"].Number) is > 0 and var count ? $" {count:N0} of the true stocks died out." : "")
            + string.Concat(tests.Select(test => test["why_no_curve_points"].Text).OfType<string>().Take(1).Select(why => $" {why}"));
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
        + scenario["simulation"]["process_error"].Text switch
        {
            "none" => " about its fitted stock.",
            "numbers" => " and fresh process error in numbers.",
            _ => " and fresh process error in numbers and F.",
        };
}
