using ChubMackerel.Reporting.Page;
using ChubMackerel.Reporting.Views;
using ChubMackerel.Results;

namespace ChubMackerel.Reporting.Parts;

/// <summary>The allowable biological catch, its points and its tables of β by year.</summary>
internal static class AbcParts
{
    /// <summary>A longer table shows its first years and its last.</summary>
    private const int MostYears = 12;

    /// <summary>The one line, if the scenario has an ABC.</summary>
    public static string[] Line(ScenarioView scenario) =>
        scenario.Results.Advice?.Abc is { } abc && scenario.UnitOf(Dimension.Biomass) is var unit
            ? [abc.Line.Sentence(value => Say.Number(value * unit.Factor), unit.Name)]
            : [];

    public static Prose? Basis(ScenarioView scenario) => scenario.Results.Advice?.Abc is not { } abc ? null : new(
        "",
        Line(scenario)[0],
        $"The allowable biological catch (ABC) is the mean catch in {abc.Line.Year} under the rule F = β × Fmsy, lowered in a straight "
            + "line from the limit to 0 at the ban level. Its Monte Carlo error says how far another seed would move it, and not how "
            + $"well the stock is known. It assumes, in the data's units: {abc.Assumptions}.");

    public static Table? Points(ScenarioView scenario)
    {
        if (scenario.Results.Advice?.Abc is not { Line: var line } abc) return null;
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return new Table(
            "Levels of the ABC rule",
            $"The rule's Fmsy is {(abc.Given.Contains("fmsy") ? "given" : "estimated")}, and has a mean F of {Say.Number(line.FmsyMeanF)}. "
                + (abc.MsyRun is not { } run ? "" : $"The MSY run gives means in the last of {run.ProjectedYears} years at a constant F, "
                    + $"over {Paths(run.Replicates)}. They are not the equilibrium reference points."),
            [
                "Level", unit.Label("SSB in the rule"), "Source", "Catch (% of MSY)", "F / current F", unit.Label("Mean catch"),
                unit.Label("Mean SSB"), "Last ten years' change in SSB (%)",
            ],
            [
                Row("Target", line.Target, "target", "msy"), Row("Limit", line.Limit, "limit", "limit"), Row("Ban", line.Ban, "ban", "ban"),
                .. abc.MsyRun is null ? Array.Empty<Entry[]>() : [Row("Unfished", double.NaN, "", "unfished")],
            ]).WithoutEmptyColumns();

        Entry[] Row(string name, double level, string key, string point)
        {
            YieldPoint? found = abc.MsyRun?.Points.Find(point);
            return
            [
                name, level * unit.Factor, abc.Given.Contains(key) ? "given" : "MSY run", Entry.Fixed(found?.PercentOfMsy, 0), found?.F,
                found?.Catch * unit.Factor, found?.Ssb * unit.Factor, Entry.Fixed(100 * found?.SsbChange, 0),
            ];
        }
    }

    public static Table? Catch(ScenarioView scenario) => Means(scenario, "Mean catch", row => row.Catch);

    public static Table? Ssb(ScenarioView scenario) => Means(scenario, "Mean SSB", row => row.Ssb);

    public static Table? AboveTarget(ScenarioView scenario) => Shares(scenario, "target", row => row.AboveTarget);

    public static Table? AboveLimit(ScenarioView scenario) => Shares(scenario, "limit", row => row.AboveLimit);

    public static Table? AboveBan(ScenarioView scenario) => Shares(scenario, "ban level", row => row.AboveBan);

    private static string Paths(int replicates) => replicates == 0 ? "one path without random error" : Say.Count(replicates, "replicate");

    private static Table? Means(ScenarioView scenario, string name, Func<BetaRow, double[]> valuesOf)
    {
        Unit unit = scenario.UnitOf(Dimension.Biomass);
        return ByBeta(scenario, unit.Label($"{name} by β"), (row, y) => valuesOf(row)[y] * unit.Factor);
    }

    private static Table? Shares(ScenarioView scenario, string level, Func<BetaRow, double[]> valuesOf) =>
        ByBeta(scenario, $"Probability that SSB is above the {level}, by β (%)", (row, y) => Entry.Percent(valuesOf(row)[y]));

    private static Table? ByBeta(ScenarioView scenario, string title, Func<BetaRow, int, Entry> entryOf)
    {
        if (scenario.Results.Advice?.Abc is not { Betas.Count: > 0 } abc) return null;
        int[] shown = [.. Enumerable.Range(0, abc.Years.Length).Where(y => y < MostYears - 1 || y == abc.Years.Length - 1)];
        return new(
            title,
            $"From {Paths(abc.Line.Replicates)}. The rule begins in {abc.Line.Year}, and the ABC is set at β = {abc.Line.Beta}.",
            ["β", .. shown.Select(y => $"{abc.Years[y]}")],
            [.. abc.Betas.Select(beta => (Entry[])[beta.Key, .. shown.Select(y => entryOf(beta.Value, y))])]);
    }
}
