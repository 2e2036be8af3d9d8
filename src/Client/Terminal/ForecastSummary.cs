using ChubMackerel.Assessment.ShortTerm;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats.Text;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>The catch options of a short-term forecast, for the terminal.</summary>
internal static class ForecastSummary
{
    /// <summary>It shows the last year that has an SSB after it, which is the year of the advice.</summary>
    public static void Write(ScenarioResult result)
    {
        if (result is not { Forecast: { } outcomes, Scenario.Forecast: { Basis.Years: var years } settings }) return;
        int y = Math.Max(0, years.Count - 2);
        Console.WriteLine($"\n{result.Scenario.Name}: medians of the short-term forecast for {years.First + y}.");
        Screen.Write(
            ["option", "catch", "landings", "mean F", $"SSB in {years.Last}"],
            settings.OptionNames.Zip(outcomes, (name, outcome) => outcome.Failure is not null ? [name, "-"] : new[]
            {
                name,
                Words.Round(outcome.Bands[(int)Forecasted.Catch].Median[y]),
                result.Scenario.Stock.HasLandings ? Words.Round(outcome.Bands[(int)Forecasted.Landings].Median[y]) : "-",
                $"{outcome.Bands[(int)Forecasted.MeanF].Median[y]:F3}",
                Words.Round(outcome.Bands[(int)Forecasted.Ssb].Median[^1]),
            }),
            (column, i) => i == 0 ? column : column.RightAligned().NoWrap());
    }
}
