using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;
using OxyPlot;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The retrospective analysis.</summary>
internal static class Peels
{
    /// <summary>The years shown before the first peel's end. Earlier, the peels differ too little to see.</summary>
    private const int YearsBefore = 12;

    public static string RhoDefinition(params IEnumerable<ScenarioView> scenarios)
    {
        const string ices = "last year, even one with surveys only (the ICES convention)";
        return "Mohn's rho is the mean over peels of peel / full − 1, in each peel's " + scenarios.Where(IsIces).ToArray() switch
        {
            [] => "last year with catch.",
            var some when some.Length == scenarios.Count() => $"{ices}.",
            var some => $"last year with catch; but for {Say.List([.. some.Select(scenario => scenario.Name)])}, in its {ices}.",
        };
    }

    public static Figure? Retrospective(ScenarioView scenario, bool isForecast)
    {
        if (scenario.Diagnostics.Retrospective is not { Peels: [_, ..] peels } all) return null;
        int first = Math.Max(0, scenario.Last - peels.Length - YearsBefore), failed = peels.Count(peel => !peel.Refit.Converged);
        double[] years = scenario.Years[first..];
        return new(
            isForecast ? "Retrospective forecasts" : "Retrospective patterns",
            (isForecast
                ? "Each peel goes one year past its last catch, to the point. Forecast rho is the mean over peels of forecast / full − 1."
                : $"Each peel drops one more year of data, and ends at the point. {RhoDefinition(scenario)}")
            + " Shading is the full fit's 95% interval."
            + (failed > 0 ? $" {failed} of {peels.Length} peels failed and are left out." : ""),
            new Chart(
                [.. Quantity.Main.Select(Plot)],
                [
                    new("All data", Palette.Ink),
                    .. peels.Index().Where(p => p.Item.Refit.Converged)
                        .Select(p => new Key($"To {EndOf(p.Item)}", Colour(p.Index))),
                ]));

        int EndOf(Peel peel) => IsIces(scenario) && !isForecast ? peel.RhoYear : peel.LastCatchYear;

        OxyColor Colour(int peel) => Palette.Ordered(peel + 1, peels.Length + 1);

        Panel Plot(Quantity quantity)
        {
            double rho = (isForecast ? all.ForecastRho : all.MohnRho).At(quantity);
            Panel panel = new Panel(quantity.Name, Scale.Years, scenario.Axis(quantity)) { Note = $"rho = {Say.Fixed(rho, 2)}" }
                .Band(years, scenario.Lower(quantity)[first..], scenario.Upper(quantity)[first..], Palette.Grey)
                .Line(years, scenario.Series(quantity)[first..], new Pen(Palette.Ink, Width: 2));
            foreach ((int i, Peel peel) in peels.Index().Where(peel => peel.Item.Refit.Converged))
            {
                int end = (int)(EndOf(peel) - scenario.Years[0]);
                double[] values = scenario.Series(quantity, of: peel.Refit)[first..(end + 1)];
                if (isForecast) values = [.. values, peel.Forecast.At(quantity) * scenario.UnitOf(quantity.Dimension).Factor];
                panel.Line(years, values, Colour(i)).Points([years[values.Length - 1]], [values[^1]], Colour(i), 3.2);
            }

            return panel;
        }
    }

    public static Table? RhoAtAge(ScenarioView scenario) => scenario.Diagnostics.Retrospective?.MohnRhoAtAge is not { } rho ? null : new(
        "Retrospective bias at age",
        $"{RhoDefinition(scenario)} A dash marks an age without F.",
        ["Mohn's rho of", .. scenario.Ages.Select((_, age) => scenario.AgeName(age))],
        [["Numbers", .. rho.Numbers.Select(value => Entry.Fixed(value, 2))], ["F", .. rho.F.Select(value => Entry.Fixed(value, 2))]]);

    public static Figure? Hindcast(ScenarioView scenario) =>
        scenario.Diagnostics.Retrospective is not { } all || !scenario.HasData ? null : new(
        "Hindcasts of the indices",
        "Each peel predicts the first index value that it dropped. MASE is the mean absolute error of those predictions, on the log "
        + "scale, over that of assuming no change: below 1, the model does better.",
        DataFit.ByIndex(
            scenario,
            [new("Observed", Palette.Ink, Symbol.Point, 2.5), new("Predicted by a peel", Palette.Vermilion, Symbol.Point)],
            (name, index) =>
            {
                Hindcast hindcast = all.Hindcast[name];
                IndexForecast[] points = [.. hindcast.Points.Select(point => point.Value)];
                double[] observed = index.Values;
                int first = Math.Max(0, Array.FindLastIndex(observed, double.IsFinite) - points.Length - 5);
                string mase = $"MASE {Say.Fixed(hindcast.Mase, 2)}";
                return new Panel(name, Scale.Years, new(DataFit.IndexAxis) { IsLog = true }) { Note = mase }
                    .Line(scenario.Years[first..], observed[first..], new Pen(Palette.Grey, Width: 1))
                    .Points(scenario.Years[first..], observed[first..], Palette.Ink)
                    .Points([.. points.Select(point => point.Year)], [.. points.Select(point => point.Predicted)], Palette.Vermilion, 3.2);
            }));

    private static bool IsIces(ScenarioView scenario) => scenario.Diagnostics.Retrospective?.Convention == "ices";
}
