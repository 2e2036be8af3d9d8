using ChubMackerel.Reporting.Drawing;
using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The ICES short-term forecast.</summary>
internal static class ForecastParts
{
    private const int PastYears = 15;

    public static Bullets Options(ScenarioView scenario) => new(
        "Options of the forecast",
        [
            .. scenario.Forecast.Options.Select(option => option.Value.Failure is { } failure
                ? new Bullet(option.Key, $"Not forecast. {failure}", Entry.Warn)
                : new Bullet(option.Key, option.Value.Description)),
        ]);

    public static Table CatchOptions(ScenarioView scenario)
    {
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new Table(
            "Catch options of the short-term forecast",
            $"{Method(scenario.Forecast)} Discards are the catch less the landings. Next SSB is that of the year after the catch.",
            [
                "Option", "Year", unit.Label("Catch"), unit.Label("Landings"), unit.Label("Discards"), "Mean F", "Landings F", "Discards F",
                unit.Label("SSB"), unit.Label("Next SSB"), "SSB change (%)", "Catch change (%)",
            ],
            [
                .. ForecastRow.In(scenario.Forecast).Select(row => new Entry[]
                {
                    row.Option, Entry.Year(row.Year), row.Catch * unit.Factor, row.Landings * unit.Factor, row.Discards * unit.Factor,
                    row.MeanF, row.LandingsMeanF, row.DiscardsMeanF, row.Ssb * unit.Factor, row.NextSsb * unit.Factor,
                    Entry.Fixed(100 * row.SsbChange, 0), Entry.Fixed(100 * row.CatchChange, 0),
                }),
            ]).WithoutEmptyColumns();
    }

    public static Figure Paths(ScenarioView scenario)
    {
        Forecast forecast = scenario.Forecast;
        KeyValuePair<string, ForecastOption>[] options = [.. forecast.Options.Where(option => option.Value.Bands is not null)];
        int start = Array.IndexOf(scenario.Years, forecast.Years[0]);
        Range past = Math.Max(0, start - PastYears)..(start + 1);
        Quantity[] shown = options is [] ? [] : [Quantity.Ssb, Quantity.Catch, Quantity.MeanF, Quantity.Recruitment];
        return new(
            "Short-term forecast",
            $"Black is the assessment. {Method(forecast)}{(forecast.Replicates > 0 ? " Dotted lines hold 95% of them." : "")}",
            new Chart([.. shown.Select(Plot)], [.. options.Select((option, i) => new Key(option.Key, Palette.Category(i)))]));

        Panel Plot(Quantity quantity)
        {
            Panel panel = new Panel(quantity.Name, Scale.Years, scenario.Axis(quantity))
                .Line(scenario.Years[past], scenario.Series(quantity)[past], Palette.Ink);
            foreach ((int i, Band band) in options.Select(option => option.Value.Bands![quantity]).Index())
            {
                panel.Limits(forecast.Years, scenario.Scaled(quantity, band.Low), Palette.Category(i).Colour)
                    .Limits(forecast.Years, scenario.Scaled(quantity, band.High), Palette.Category(i).Colour)
                    .Line(forecast.Years, scenario.Scaled(quantity, band.Median), Palette.Category(i));
            }

            return panel;
        }
    }

    private static string Method(Forecast forecast) => forecast.Replicates == 0
        ? "Each option is one path without random error."
        : $"Each option is the median of {forecast.Replicates:N0} replicates, in which the parameters stay at their estimates.";
}
