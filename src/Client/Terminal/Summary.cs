using ChubMackerel.Assessment.Fits;
using ChubMackerel.Assessment.Studies;
using ChubMackerel.Assessment.Work;
using ChubMackerel.Formats.Output;
using ChubMackerel.Formats.Records;
using ChubMackerel.Formats.Study;
using ChubMackerel.Formats.Text;
using ChubMackerel.Grains.Abstractions;
using Spectre.Console;

namespace ChubMackerel.Client.Terminal;

/// <summary>The short account of a run that ends it: the first scenarios, and the first of those that did not converge.</summary>
internal sealed class Summary
{
    private const int MostShown = 20, MostVerdictsShown = 4;

    private readonly List<ScenarioResult> shown = [];
    private readonly Pool pool = new(), fullPool = new(isFull: true);
    private readonly ClosedLoopPool loops = new();
    private int notConverged, withChecks, withAdvice;

    public int Scenarios { get; private set; }

    public void Add(ScenarioResult result)
    {
        if (Scenarios++ < MostShown || (!result.Converged && notConverged < MostShown)) shown.Add(result);
        if (!result.Converged) notConverged++;
        if (HasChecks(result)) withChecks++;
        if (HasAdvice(result)) withAdvice++;
        pool.Add(result);
        fullPool.Add(result);
        loops.Add(result);
    }

    /// <summary>Returns the exit status.</summary>
    public int Print(StudyStatus status, string folder, bool asJson)
    {
        if (asJson) WriteJson(status, folder);
        else WriteTable();

        // A message that several scenarios share is given once.
        IEnumerable<(string Name, string Text)> messages = shown.SelectMany(MessagesOf, (result, text) => (result.Scenario.Name, text));
        foreach (IGrouping<string, string> message in messages.GroupBy(m => m.Text, m => m.Name))
        {
            Console.Error.WriteLine($"{Words.List([.. message])}: {message.Key}");
        }

        if (shown.Count < Scenarios)
        {
            Console.Error.WriteLine(
                $"{Scenarios - shown.Count:N0} more scenarios are in tables/fits.csv, and their warnings in tables/warnings.csv.");
        }

        if (pool.LeftOut.Count > 0)
        {
            Console.Error.WriteLine(
                $"The pooled table lacks some or all policies of {Words.List(pool.LeftOut)}. Its weight_used says how much.");
        }

        if (notConverged > 0)
        {
            Console.Error.WriteLine(
                $"{notConverged:N0} of {Words.Count(Scenarios, "scenario")} did not converge. Do not use their numbers.");
        }

        long reused = status.Totals.Count(tally => tally.Reused);
        long done = status.Totals.Count(tally => tally.Done);
        string stored = reused > 0 ? $" ({reused:N0} of {done:N0} work units were stored already)" : "";
        Console.Error.WriteLine($"Results are in {folder}{stored}.");
        return notConverged > 0 ? ExitStatus.NotConverged : ExitStatus.Done;
    }

    private static IEnumerable<string> MessagesOf(ScenarioResult result) =>
    [
        .. result.Failure is { } failure ? [$"no fit. {failure}"] : Array.Empty<string>(),
        .. result.Warnings().Select(warning => $"{warning.Problem} {warning.Cure}"),
        .. result.Scenario.Notices,
    ];

    private static int LastYearOf(ScenarioResult result) => result.Scenario.Stock.LastCatchYear - result.Scenario.Stock.Years.First;

    /// <param name="common">The year in which all have catch, if their last years differ.</param>
    private static string[] Row(ScenarioResult result, int[] common)
    {
        string[] verdict = [result.Scenario.Name, result.Converged ? "yes" : "NO"];
        if (result.Fit is not { } fit) return verdict;
        int y = LastYearOf(result);
        Series ssb = fit[SeriesKind.Ssb];
        return
        [
            .. verdict,
            double.IsNaN(fit.Nll) ? "-" : $"{fit.Nll:F3}",
            fit.Penalty is { } penalty ? $"none (λ {penalty.Lambda})" : double.IsNaN(fit.Aic) ? "-" : $"{fit.Aic:F2}",
            $"{result.Scenario.Stock.LastCatchYear}",
            $"{Words.Round(ssb.Estimate[y])} {result.Scenario.Units?.Biomass}",
            !result.Converged ? "" : double.IsNaN(ssb.Se[y]) ? "none" : $"{Words.Round(ssb.Lower()[y])}-{Words.Round(ssb.Upper()[y])}",
            $"{fit[SeriesKind.MeanF].Estimate[y]:F3}",
            .. common.Select(year => year - result.Scenario.Stock.Years.First)
                .SelectMany(
                    at => at < 0 ? ["-", "-"] : new[] { Words.Round(ssb.Estimate[at]), $"{fit[SeriesKind.MeanF].Estimate[at]:F3}" }),
        ];
    }

    private void WriteTable()
    {
        int[] ends = [.. shown.Select(result => result.Scenario.Stock.LastCatchYear).Distinct()];
        int[] common = ends.Length > 1 ? [ends.Min()] : [];
        Screen.Write(
            [
                "scenario", "converged", "nll", "AIC", "last catch", "SSB", "95% interval", "mean F",
                .. common.SelectMany(year => new[] { $"SSB {year}", $"F {year}" }),
            ],
            shown.Select(result => Row(result, common)),
            (column, i) => i < 2 ? column : column.RightAligned().NoWrap());
        foreach (ScenarioResult result in shown.Where(HasChecks).Take(MostVerdictsShown)) WriteChecks(result);
        WriteLeftOff(withChecks - Math.Min(shown.Count(HasChecks), MostVerdictsShown), "checks", "tables/checks.csv");
        foreach (ScenarioResult result in shown.Where(HasAdvice).Take(MostVerdictsShown))
        {
            AdviceSummary.Write(result);
            ForecastSummary.Write(result);
            SimulationSummary.Write(result);
        }

        WriteLeftOff(withAdvice - Math.Min(shown.Count(HasAdvice), MostVerdictsShown), "advice and simulations", "tables/");
        AdviceSummary.Write(pool, fullPool);
        SimulationSummary.Write(loops);
        foreach (string search in shown.SelectMany(SimulationSummary.Searches).Distinct().Take(MostShown)) Console.WriteLine(search);
    }

    private static bool HasChecks(ScenarioResult result) => result.Scenario.Diagnostics.HasChecks;

    private static bool HasAdvice(ScenarioResult result) =>
        result.Advice is not null || result.Forecast is not null || result.Simulation is not null;

    private static void WriteLeftOff(int count, string what, string where)
    {
        if (count > 0) Console.WriteLine($"\nThe {what} of {Words.Count(count, "more scenario")} are not shown here. They are in {where}.");
    }

    /// <summary>The lines of a verdict table that warn.</summary>
    private static void WriteChecks(ScenarioResult result)
    {
        Check[] checks = [.. Checks.Of(result, kind => kind.Key())];
        Check[] warnings = [.. checks.Where(check => !check.Passes)];
        Console.WriteLine(
            $"\n{result.Scenario.Name}: {checks.Length - warnings.Length} of {checks.Length} checks pass (all are in tables/checks.csv).");
        IEnumerable<string[]> rows =
            warnings.Select(check => new[] { check.Name, check.Subject ?? "", Words.Round(check.Value), LimitsOf(check) });
        if (warnings.Length > 0) Screen.Write(["warns", "of", "value", "passes if"], rows);
        if (result.Stepwise is { } stepwise) Console.WriteLine($"Stepwise selection chose:\n{SettingsText.Of(stepwise.Chosen)}");

        static string LimitsOf(Check check) =>
            check.Lowest is null ? $"at most {check.Highest}"
            : check.Highest is null ? $"at least {check.Lowest}"
            : $"{check.Lowest} to {check.Highest}";
    }

    private void WriteJson(StudyStatus status, string folder) => JsonOutput.Write(Console.OpenStandardOutput(), json =>
    {
        json.Text("study", status.Id);
        json.Text("out", folder);
        json.Number("scenario_count", Scenarios);
        json.Number("not_converged", notConverged);
        json.Keyed("scenarios", shown, result => result.Scenario.Name, result =>
        {
            json.Members(FitRecords.VerdictOf(result));
            json.Number("last_catch_year", result.Scenario.Stock.LastCatchYear);
            json.Number("ssb", result.Fit?[SeriesKind.Ssb].Estimate[LastYearOf(result)]);
            json.Number("mean_f", result.Fit?[SeriesKind.MeanF].Estimate[LastYearOf(result)]);
        });
    });
}
