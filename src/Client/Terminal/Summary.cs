using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Formats;
using ChubMackerel.Formats.Results;
using ChubMackerel.Grains.Abstractions;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>The short account of a run that ends it: the first scenarios, and the first of those that did not converge.</summary>
internal sealed class Summary(StudyStatus status)
{
    private const int MostShown = 20;

    private readonly List<ScenarioResult> shown = [];
    private int notConverged;

    public int Scenarios { get; private set; }

    public void Add(ScenarioResult result)
    {
        if (Scenarios++ < MostShown || (!result.Converged && notConverged < MostShown)) shown.Add(result);
        if (!result.Converged) notConverged++;
    }

    /// <summary>Returns the exit status.</summary>
    public int Print(string folder, bool asJson)
    {
        if (asJson) WriteJson(folder);
        else WriteTable();

        // A message that several scenarios share is given once.
        foreach (IGrouping<string, string> message in shown.SelectMany(MessagesOf, (result, text) => (result.Scenario.Name, text)).GroupBy(m => m.text, m => m.Name))
        {
            Console.Error.WriteLine($"{Words.List([.. message])}: {message.Key}");
        }

        if (shown.Count < Scenarios) Console.Error.WriteLine($"{Scenarios - shown.Count:N0} more scenarios are in tables/fits.csv, and their warnings in tables/warnings.csv.");
        if (notConverged > 0) Console.Error.WriteLine($"{notConverged:N0} of {Words.Count(Scenarios, "scenario")} did not converge. Do not use their numbers.");
        long reused = status.Totals.Count(tally => tally.Reused);
        Console.Error.WriteLine($"Results are in {folder}{(reused > 0 ? $" ({reused:N0} of {status.Totals.Count(tally => tally.Done):N0} work units were stored already)" : "")}.");
        return notConverged > 0 ? ExitStatus.NotConverged : ExitStatus.Done;
    }

    private static IEnumerable<string> MessagesOf(ScenarioResult result) =>
    [
        .. result.Failure is { } failure ? [$"no fit. {failure}"] : Array.Empty<string>(),
        .. result.Warnings().Select(warning => $"{warning.Problem} {warning.Cure}"),
        .. result.Scenario.Notices,
    ];

    private static int LastYearOf(ScenarioResult result) => result.Scenario.Stock.LastCatchYear - result.Scenario.Stock.Years.First;

    private void WriteTable()
    {
        Table table = new Table().Border(TableBorder.Simple).AddColumns("scenario", "converged");
        foreach (string heading in new[] { "nll", "AIC", "last catch", "SSB", "95% interval", "mean F" }) table.AddColumn(new TableColumn(heading).RightAligned().NoWrap());
        foreach (ScenarioResult result in shown)
        {
            int y = LastYearOf(result);
            string[] numbers = result.Fit is not { } fit ? [] :
            [
                $"{fit.Nll:F3}",
                $"{fit.Aic:F2}",
                $"{result.Scenario.Stock.LastCatchYear}",
                $"{Words.Round(fit[SeriesKind.Ssb].Estimate[y])} {result.Scenario.Units?.Biomass}",
                result.Converged ? $"{Words.Round(fit[SeriesKind.Ssb].Lower()[y])}-{Words.Round(fit[SeriesKind.Ssb].Upper()[y])}" : "",
                $"{fit[SeriesKind.MeanF].Estimate[y]:F3}",
            ];
            table.AddRow(numbers.Prepend(result.Converged ? "yes" : "NO").Prepend(result.Scenario.Name).Select(cell => new Text(cell)));
        }

        Screen.Write(table);
    }

    private void WriteJson(string folder) => JsonOutput.Write(Console.OpenStandardOutput(), json =>
    {
        json.Text("study", status.Id);
        json.Text("out", folder);
        json.Number("scenario_count", Scenarios);
        json.Number("not_converged", notConverged);
        json.Keyed("scenarios", shown, result => result.Scenario.Name, result =>
        {
            ResultsJson.Verdict(json, result);
            json.Number("last_catch_year", result.Scenario.Stock.LastCatchYear);
            json.Number("ssb", result.Fit?[SeriesKind.Ssb].Estimate[LastYearOf(result)]);
            json.Number("mean_f", result.Fit?[SeriesKind.MeanF].Estimate[LastYearOf(result)]);
        });
    });
}
