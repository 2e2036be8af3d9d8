using ChubMackerel.Assessment.Synthesis;
using ChubMackerel.Assessment.Work;

namespace ChubMackerel.Assessment.Studies;

/// <summary>
/// What <see cref="ScenarioCheck"/> asks of a Stock Synthesis run: sizes only, since a run of the wrong shape merely fails.
/// </summary>
internal static class ImportCheck
{
    public static string? Problem(Scenario scenario) =>
        scenario is { Stock: { Years.Count: > 0 and <= Limits.Years, Ages.Count: > 0 } stock, Advice: { } advice }
        && scenario.Name?.Length is > 0 and <= 20 * Limits.NameLength
        && scenario is { Simulation: null, ClosedLoop: null, Diagnostics.HasChecks: false, IndexNames.Length: 0 }
        && stock.Fleets is [not null] && stock.Catch.Values.Length == (long)stock.Ages.Count * stock.Years.Count
        && scenario.Model is SynthesisSettings { Bootstrap.Length: <= Limits.BootstrapReports } model
        && model.Run.Life.Cells <= Limits.SynthesisCells
        && model.History.Fit.Series.All(series => series.Estimate.Length == stock.Years.Count)
        && model.Bootstrap.All(run => run is not null) && AdviceCheck.IsValid(advice, scenario)
            ? null
            : "its Stock Synthesis report or its advice is not valid";
}
